"""Turns a call's arguments into the JSON that src/Native/Request.cs reads."""

import datetime
import decimal
import json
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError


def is_frame(value: object) -> bool:
    # Whoever has a frame has imported pandas, so we need not.
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def describe_systems(systems: Any) -> dict[str, Any]:
    if systems is None:
        return {}
    if isinstance(systems, Mapping):
        return {"system": systems}
    if isinstance(systems, (str, bytes, os.PathLike)):
        return {"path": _path(systems)}
    if is_frame(systems):
        names = [".".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name) for name in systems]
        rows = systems.astype(object).to_numpy(copy=True)
        rows[systems.isna().to_numpy(dtype=bool)] = None
        return {"frame": {"names": names, "rows": rows.tolist()}}
    if isinstance(systems, Iterable):
        return {"systems": list(systems)}
    raise TypeError(f"give a system as a dict or a path, or several as a list or a frame, not {type(systems).__name__}")


def describe_logs(logs: Any) -> list[dict[str, str]]:
    if isinstance(logs, (str, bytes, os.PathLike)):
        return [{"path": _path(logs)}]
    if is_frame(logs):
        return [{"text": _to_csv(logs)}]
    if not isinstance(logs, Iterable) or isinstance(logs, Mapping) or hasattr(logs, "read"):
        raise TypeError(f"give a log as a path or a frame, or several as a list, not {type(logs).__name__}")
    described = [each for log in logs for each in describe_logs(log)]
    if not described:
        raise InputError("the list of logs is empty; give at least one")
    return described


def encode(request: Mapping[str, Any]) -> bytes:
    try:
        return json.dumps(request, ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=_plain).encode()
    except UnicodeEncodeError as error:
        raise InputError("a text or a path is not valid Unicode") from error
    except ValueError as error:
        if "Out of range float" not in str(error):
            raise InputError(str(error)) from error
        raise InputError("a number is infinite or NaN; for no limit or no value, give None or leave it out") from error


def _path(path: Any) -> str:
    return os.path.expanduser(os.fsdecode(path))


def _seconds(length: datetime.timedelta) -> str:
    return f"{length / datetime.timedelta(seconds=1):.9f}s"


def _plain(value: Any) -> Any:
    """What stands in JSON for a value that the json module does not know."""
    if isinstance(value, datetime.timedelta):
        return _seconds(value)
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return _path(value)
    if isinstance(value, Mapping):
        return dict(value)
    if getattr(getattr(value, "dtype", None), "kind", None) == "m":
        # NumPy would give a bare count of its own unit.
        return list(value) if value.ndim else f"{value.astype('timedelta64[ns]').astype('int64') / 1e9:.9f}s"
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return float(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes) and not is_frame(value):
        return list(value)
    raise TypeError(f"a {type(value).__name__} cannot stand in a system or a keyword")


def _to_csv(log: Any) -> str:
    if any(log.index.names) or log.index.dtype.kind == "M":
        log = log.reset_index(names=[name or "time" for name in log.index.names], allow_duplicates=True)
    log = log.copy(deep=False)
    for position, column_type in enumerate(log.dtypes):
        if column_type.kind == "m":
            log.isetitem(position, log.iloc[:, position].map(_seconds, na_action="ignore"))
    return str(log.to_csv(index=False))
