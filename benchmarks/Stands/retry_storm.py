#!/usr/bin/env python3
"""Measures a retry storm through HAProxy with clients that time out and try again, beside what Surrogate predicts.

Usage: retry_storm.py SURROGATE [RUNS]
"""
import asyncio
import json
import random
import socket
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

SERVERS = 10
RATE = 15
SERVICE = 0.4
TIMEOUT = 2
RETRIES = 2
BACKOFF = 1.2
PATIENCE = 0.4
PERIODS = [("before", 15, 1), ("spike", 10, 3), ("just after", 15, 1), ("later", 15, 1)]

# For each period, each request's attempts and whether it failed.
Outcomes = list[list[tuple[int, bool]]]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    """Holds its connection for the time in the request's path."""
    request = await reader.readuntil(b"\r\n\r\n")
    await asyncio.sleep(float(request.split()[1][1:]))
    writer.write(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
    writer.close()


async def attempt(port: int, service: float) -> bool:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write(f"GET /{service:.6f} HTTP/1.1\r\nHost: stand\r\n\r\n".encode())
    try:
        return b" 200 " in await asyncio.wait_for(reader.readline(), TIMEOUT)
    except asyncio.TimeoutError:
        return False
    finally:
        writer.close()


async def request(port: int, start: float, draws: random.Random) -> tuple[int, bool]:
    await asyncio.sleep(start)
    for made in range(1, RETRIES + 2):
        if await attempt(port, draws.expovariate(1 / SERVICE)):
            return made, False
        await asyncio.sleep(draws.expovariate(1 / BACKOFF) if made <= RETRIES else 0)
    return RETRIES + 1, True


async def send(port: int, draws: random.Random) -> Outcomes:
    periods = []
    start = 0.0
    for _, length, load in PERIODS:
        requests = []
        time = start
        while (time := time + draws.expovariate(RATE * load)) < start + length:
            requests.append(asyncio.create_task(request(port, time, draws)))
        periods.append(requests)
        start += length
    return [await asyncio.gather(*requests) for requests in periods]


async def measure(drops_stale: bool, seed: int) -> Outcomes:
    backend = await asyncio.start_server(serve, "127.0.0.1", 0)
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "haproxy.cfg")
        config.write_text(f"""global
  maxconn 4000
  nbthread 1
listen stand
  mode http
  bind 127.0.0.1:{port}
  option http-server-close
  timeout connect 10s
  timeout client 10m
  timeout server 1m
  timeout queue {round(1000 * PATIENCE) if drops_stale else 600000}ms
  server only 127.0.0.1:{backend.sockets[0].getsockname()[1]} maxconn {SERVERS}
""")
        with subprocess.Popen(["haproxy", "-db", "-f", config]) as proxy:
            try:
                await asyncio.sleep(3)
                return await send(port, random.Random(seed))
            finally:
                proxy.terminate()
                backend.close()
                await asyncio.sleep(20 * SERVICE)  # The last services end.


async def compare(tool: str, drops_stale: bool, runs: int) -> None:
    measured = await asyncio.gather(*(measure(drops_stale, seed) for seed in range(runs)))
    system = {
        "servers": SERVERS, "rate": RATE, "service": SERVICE, "timeout": TIMEOUT, "retries": RETRIES, "backoff": BACKOFF,
        "patience": {"mean": PATIENCE, "scv": 0} if drops_stale else None,
        "periods": [{"length": length, "load": load} for _, length, load in PERIODS],
    }
    command = [tool, "simulate", "-", "--json", "--customers", "1000000"]
    predicted = json.loads(subprocess.run(command, input=json.dumps(system), capture_output=True, text=True, check=True).stdout)
    print("stale requests are dropped" if drops_stale else "stale requests are served")
    for index, (name, _, _) in enumerate(PERIODS):
        outcomes = [outcome for run in measured for outcome in run[index]]
        ours = predicted["periods"][index]["overall"]
        print(f"  {name:<11} failed {fmean(failed for _, failed in outcomes):6.1%}, predicted {ours['failureProbability']:6.1%};"
              f" attempts {fmean(made for made, _ in outcomes):.2f}, predicted {ours['meanAttempts']:.2f}")


if __name__ == "__main__":
    for cured in (False, True):
        asyncio.run(compare(sys.argv[1], cured, int(sys.argv[2]) if len(sys.argv) > 2 else 8))
