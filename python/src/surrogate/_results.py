"""The forms that results come back in."""

import importlib
import itertools
import json
from collections.abc import Iterable, Sequence
from typing import Any, overload

Result = dict[str, Any]

COUNTS = {"servers", "replicas", "population", "buffer", "staff"}


class Results(Sequence[Result]):
    """A batch's results, in order. Each is a dict, which is made when it is first read."""

    def __init__(self, lines: bytes | memoryview, lengths: Iterable[int]) -> None:
        self._lines = lines
        self._starts = [0, *itertools.accumulate(lengths)]
        self._read: dict[int, Result] = {}

    def __len__(self) -> int:
        return len(self._starts) - 1

    @overload
    def __getitem__(self, index: int) -> Result: ...

    @overload
    def __getitem__(self, index: slice) -> list[Result]: ...

    def __getitem__(self, index: int | slice) -> Result | list[Result]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[each] for each in chosen]
        if chosen not in self._read:
            self._read[chosen] = json.loads(str(self._lines[self._starts[chosen]:self._starts[chosen + 1]], "utf-8"))
        return self._read[chosen]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Results, list)):
            return NotImplemented
        return list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 3 else f"[{self[0]!r}, ... and {len(self) - 1} more]"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_lines": bytes(self._lines)}


class FittedSystem(dict[str, Any]):
    """A system that `fit` made, ready for any other call. `report` says how well it agrees with the data."""

    def __init__(self, report: dict[str, Any]) -> None:
        super().__init__(report["system"])
        self.report = {name: value for name, value in report.items() if name != "system"}


def import_pandas() -> Any:
    try:
        return importlib.import_module("pandas")
    except ImportError as error:
        raise ImportError("as_frame=True needs pandas; install it, or leave the keyword out") from error


def to_frame(reply: dict[str, Any], body: memoryview, index: Any) -> Any:
    """The frame that src/Native/ResultFrame.cs sent. `index` labels the systems, if they came in a frame."""
    pandas = import_pandas()
    numpy = importlib.import_module("numpy")
    names = reply.get("names", [])
    others = reply["others"]
    sources = reply["sources"]

    numeric = [name for name in names if name not in others]
    figures = dict(zip(numeric, numpy.frombuffer(body).reshape(len(sources), len(numeric)).T))
    for name, values in figures.items():
        if name.rpartition(".")[2] in COUNTS and (values == numpy.floor(values)).all():
            figures[name] = values.astype("int64")

    columns = {**figures, **others}
    return pandas.DataFrame(
        {name: columns[name] for name in names}, index=None if index is None else index.take(sources)
    )
