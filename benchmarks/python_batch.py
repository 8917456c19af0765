"""Times the Python package on the systems of standard input, and prints a line of JSON for each way to call it."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import pandas

import surrogate

TRIES = 3


def measure(name: str, call: Callable[[], object]) -> None:
    times = []
    for _ in range(TRIES):
        start, processor = time.perf_counter(), time.process_time()
        call()
        times.append((time.perf_counter() - start, time.process_time() - processor))
    seconds, processor_seconds = map(min, zip(*times))
    print(json.dumps({"name": name, "seconds": seconds, "processorSeconds": processor_seconds}))


def predict(systems: Any, **keywords: Any) -> Any:
    return surrogate.predict(systems, no_fallback=True, **keywords)


def cells(value: Any, path: str = "") -> dict[str, Any]:
    """A system as a row, with a column for each path."""
    if not isinstance(value, (dict, list)):
        return {path[1:]: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {name: cell for key, part in parts for name, cell in cells(part, f"{path}.{key}").items()}


def main() -> None:
    systems = [json.loads(line) for line in sys.stdin]
    frame = pandas.DataFrame(map(cells, systems))
    measure("a list", lambda: predict(systems))
    measure("a list, with every dict read", lambda: list(predict(systems)))
    measure("a list, to a frame", lambda: predict(systems, as_frame=True))
    measure("a frame, to a frame", lambda: predict(frame))


if __name__ == "__main__":
    main()
