"""Threads, signals and forks."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import surrogate

# Only a hang reaches it.
PATIENCE_SECONDS = 120


def run(script: str) -> str:
    # With no PATH, and no pandas, as on a machine that has nothing but the wheel.
    prelude = "import sys; sys.modules['pandas'] = None; import surrogate\n"
    environment = {**os.environ, "PATH": "", "DOTNET_ROOT": os.devnull}
    command = [sys.executable, "-c", prelude + script]
    return subprocess.check_output(command, env=environment, text=True, timeout=PATIENCE_SECONDS).strip()


def test_threads_get_their_own_answers() -> None:
    with ThreadPoolExecutor(8) as pool:
        results = pool.map(lambda servers: surrogate.predict(servers=servers, rate=1, service=1), range(2, 50))

    assert [result["utilization"] for result in results] == pytest.approx([1 / servers for servers in range(2, 50)])


def test_ctrl_c_stops_a_long_call_and_the_next_one_works() -> None:
    # The timer's thread runs only if the call has released the GIL. The simulation would take many minutes.
    script = """
import signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    surrogate.simulate(servers=4, rate=3, service=1, customers=1e11)
except KeyboardInterrupt:
    busy = 1
    while busy > 0.005:
        before = time.process_time()
        time.sleep(0.2)
        busy = time.process_time() - before
    print(surrogate.predict(servers=4, rate=3, service=1)["utilization"])
"""
    assert float(run(script)) == pytest.approx(0.75)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="There is no fork here.")
def test_a_fork_works_before_the_first_call_and_is_refused_after_it() -> None:
    script = """
import os
for _ in range(2):
    if os.fork() == 0:
        try:
            print(surrogate.predict(servers=4, rate=3, service=1)["method"], flush=True)
        except surrogate.SurrogateError as error:
            print(error, flush=True)
        os._exit(0)
    os.wait()
    surrogate.predict(servers=4, rate=3, service=1)
"""
    before, after = run(script).splitlines()

    assert before == "exact"
    assert "spawn" in after


def test_an_older_processor_gets_an_error_or_an_answer_and_no_crash() -> None:
    script = """
from pathlib import Path
from surrogate import _machine
_machine.has_avx2 = lambda: False
print(Path(_machine.__file__).with_name(_machine.library_name(uses_avx2=True)).exists())
try:
    print(surrogate.predict(servers=4, rate=3, service=1)["method"])
except surrogate.SurrogateError as error:
    print(error)
"""
    needs_avx2, outcome = run(script).splitlines()

    assert ("-C cpu=any" if needs_avx2 == "True" else "exact") in outcome
