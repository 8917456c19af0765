"""The six calls."""

import logging
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Protocol, cast, overload

from . import _native, _requests
from ._errors import InputError, InputWarning, SurrogateError
from ._results import FittedSystem, Result, Results, import_pandas, to_frame

if TYPE_CHECKING:
    from pandas import DataFrame

System = Mapping[str, Any]
Path = str | os.PathLike[str]
Errors = Literal["raise", "keep"]

logger = logging.getLogger("surrogate")


class Operation(Protocol):
    """What a call returns for each form of input. A file may hold one system or several."""

    @overload
    def __call__(self, systems: Any = None, /, *, as_frame: Literal[True], **keywords: Any) -> "DataFrame": ...

    @overload
    def __call__(
        self, systems: System | None = None, /, *, as_frame: Literal[False] | None = None, **keywords: Any
    ) -> Result: ...

    @overload
    def __call__(self, systems: Path, /, **keywords: Any) -> Any: ...

    @overload
    def __call__(
        self, systems: Iterable[System], /, *, as_frame: Literal[False] | None = None, **keywords: Any
    ) -> Results: ...

    @overload
    def __call__(self, systems: "DataFrame", /, *, as_frame: None = None, **keywords: Any) -> "DataFrame": ...

    @overload
    def __call__(self, systems: Any = None, /, **keywords: Any) -> Any: ...


def _operation(function: Callable[..., Any]) -> Operation:
    return cast(Operation, function)


@_operation
def predict(systems: Any = None, /, *, as_frame: bool | None = None, errors: Errors = "raise", **keywords: Any) -> Any:
    """Predict waits, response times and losses, by the quickest method that can be trusted.

    >>> predict(servers=1, rate=1, service=0.5)["overall"]["meanWait"]
    0.5

    systems   A dict or a path for one system, or a list or a frame for a batch. Leave it out to use keywords alone.
    as_frame  Whether to return a frame with a row for each result. By default, only a frame gives a frame.
    errors    With "keep", a system that fails gives a result with an `error`, and the others are still answered.
    keywords  Fields of the system, such as `servers=8`, and the command's options, such as `tolerance=0.05`,
              `percentiles=[90, 99.9]`, `model="folder"` or `set={"checkout.rate": "40/s"}`.
    """
    return _answer("predict", systems, as_frame, errors, keywords)


@_operation
def solve(systems: Any = None, /, *, as_frame: bool | None = None, errors: Errors = "raise", **keywords: Any) -> Any:
    """Calculate the answer, exactly wherever that is possible.

    It is called like `predict`. Its own keywords are `method`, `means_only`, `distribution` and `moments`.
    """
    return _answer("solve", systems, as_frame, errors, keywords)


@_operation
def simulate(
    systems: Any = None,
    /,
    *,
    trace: Any = None,
    as_frame: bool | None = None,
    errors: Errors = "raise",
    **keywords: Any,
) -> Any:
    """Estimate the answer by simulation, with 95% confidence intervals.

    It is called like `predict`. Its own keywords are `customers`, `precision` and `seed`. `trace` is a log to replay:
    a path, a frame, or a list of them.
    """
    return _answer("simulate", systems, as_frame, errors, keywords, trace)


@_operation
def size(
    systems: Any = None,
    /,
    *,
    target: str | Iterable[str],
    trace: Any = None,
    as_frame: bool | None = None,
    errors: Errors = "raise",
    **keywords: Any,
) -> Any:
    """Find the fewest servers or replicas, or the most load, that meets every target.

    >>> size(calls=100, interval="30min", service="3min", target="80/20")["servers"]
    14

    It is called like `predict`. A target is written like "p99<800ms", "wait<20s" or "loss<1%". `trace` is a log to
    replay. Its other keywords are `find`, `zones`, `spare`, `shrinkage`, `constant`, `confidence` and `customers`.
    """
    return _answer("size", systems, as_frame, errors, {**keywords, "target": target}, trace)


def sweep(
    systems: "System | Path | Iterable[System] | DataFrame | None" = None,
    /,
    *,
    vary: Mapping[str, Any] | str | Iterable[str],
    as_frame: bool | None = None,
    errors: Errors = "raise",
    **keywords: Any,
) -> Any:
    """Predict over the values of one or two fields. It returns `Results` or a frame, with a result for each point.

    >>> [point["varied"] for point in sweep(rate=3, service=1, vary={"servers": range(4, 6)})]
    [{'servers': 4}, {'servers': 5}]

    It is called like `predict`. A point that has no answer, such as an overloaded one, has an `error`.
    """
    return _answer("sweep", systems, as_frame, errors, {**keywords, "vary": vary})


@overload
def fit(log: Any, /, *, every: None = None, **keywords: Any) -> FittedSystem: ...


@overload
def fit(log: Any, /, *, every: Any, **keywords: Any) -> Any: ...


def fit(log: Any, /, *, every: Any = None, **keywords: Any) -> Any:
    """Make a system from a request log, a load test or, with `kind="llm"`, a benchmark.

    `log` is a path, a frame, or a list of them. Keywords are the command's options, such as `servers=8`,
    `duration="took_ms"` or `class_="endpoint"`. With `every="30min"` it returns a list, with a system for each interval
    that has enough requests. Adding `periods=True` joins them into one system.
    """
    request = {"operation": "fit", "keywords": {**keywords, "every": every}}
    report = _send(_with_logs(request, log), depth=1)[0]["fit"]
    if "system" in report:
        return FittedSystem(report)
    return [FittedSystem(interval) for interval in report["intervals"] if "system" in interval]


def _answer(
    operation: str, systems: Any, as_frame: bool | None, errors: Errors, keywords: dict[str, Any], trace: Any = None
) -> Any:
    if errors not in ("raise", "keep"):
        raise InputError(f'errors: {errors!r} is not allowed; give "raise" or "keep"', field="errors")
    wants_frame = _requests.is_frame(systems) if as_frame is None else bool(as_frame)
    if wants_frame:
        # Before the work, which may be long.
        import_pandas()

    request = {"operation": operation, "keywords": keywords, "columns": wants_frame, "keepErrors": errors == "keep"}
    request.update(_requests.describe_systems(systems))
    reply, body = _send(request if trace is None else _with_logs(request, trace), depth=2)
    if wants_frame:
        return to_frame(reply, body, systems.index if _requests.is_frame(systems) else None)
    results = Results(body, reply["lengths"])
    return results if reply["isBatch"] or operation == "sweep" else results[0]


def _with_logs(request: dict[str, Any], log: Any) -> dict[str, Any]:
    logs = _requests.describe_logs(log)

    # A frame is sent as text, where 1.250 could otherwise be a thousand and more.
    settled = {"decimal": "point"} if all("text" in each for each in logs) and "path" not in request else {}
    return {**request, "logs": logs, "keywords": {**settled, **request["keywords"]}}


def _send(request: dict[str, Any], depth: int) -> tuple[dict[str, Any], memoryview]:
    """`depth` is the number of our own functions between this one and the user's."""
    reply, body = _native.call(_requests.encode(request))
    for note in reply.get("notes", []):
        logger.info("%s", note)
    if "field" in reply:
        raise InputError(reply["error"], reply["position"], reply["field"])
    if "error" in reply:
        raise SurrogateError(reply["error"], reply["position"])
    for warning in reply.get("warnings", []):
        warnings.warn(warning, InputWarning, stacklevel=depth + 2)
    return reply, body
