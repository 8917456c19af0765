"""Frames in and out, and logs."""

import math
import random
from pathlib import Path
from typing import Any

import pandas
import pytest

import surrogate


def cells(value: Any, path: str = "") -> dict[str, Any]:
    """A result by the paths that docs/reference/results.md gives its columns."""
    if isinstance(value, dict):
        parts = list(value.items())
    elif not isinstance(value, list):
        return {} if value is None else {path[1:]: value}
    elif isinstance(value[0], str):
        return {path[1:]: "; ".join(value)}
    else:
        parts = [(item.pop("name", i) if isinstance(item, dict) else i, item) for i, item in enumerate(value)]
    return {name: cell for key, part in parts for name, cell in cells(part, f"{path}.{key}").items()}


def test_a_frame_has_exactly_the_figures_of_the_dicts() -> None:
    draw = random.Random(2)
    systems: list[dict[str, Any]] = [
        {
            "name": f'row "{i}"' if i % 3 else None,
            "servers": draw.randint(0, 9),
            "buffer": 20,
            "classes": [
                {"name": name, "rate": draw.uniform(0.1, 2), "service": {"mean": 1, "scv": 2}}
                for name in draw.sample(["a", "b", "c"], draw.randint(1, 3))
            ],
        }
        for i in range(60)
    ]
    frame = surrogate.predict(systems, as_frame=True, errors="keep", no_fallback=True)
    results = surrogate.predict(systems, errors="keep", no_fallback=True)

    assert [row.dropna().to_dict() for _, row in frame.iterrows()] == [cells(result) for result in results]
    assert 0 < frame["error"].count() < 60


def test_a_frame_keeps_its_index_and_an_empty_cell_leaves_its_field_out() -> None:
    systems = pandas.DataFrame(
        {
            "servers": pandas.array([1, None, 1, 1], dtype="Int64"),
            "rate (per s)": [10, None, 10, 10],
            "service.mean": pandas.to_timedelta([50, None, 50, 50], unit="ms"),
            "service.scv": [3, None, math.nan, math.nan],
            "buffer": [None, None, None, 0],
        },
        index=["uneven", "blank", "plain", "lossy"],
    )
    before = systems.copy()
    results = surrogate.solve(systems)

    assert results["overall.meanWait"].to_dict() == pytest.approx({"uneven": 0.1, "plain": 0.05, "lossy": 0})
    assert results.loc["lossy", "overall.lossProbability"] == pytest.approx(1 / 3)
    assert systems.equals(before)


def test_a_cell_may_hold_a_distribution_and_an_error_gives_its_row() -> None:
    systems = pandas.DataFrame({"servers": [1, 0], "rate": 0.5, "service": [{"mean": 1, "scv": 3}] * 2})

    assert surrogate.solve(systems[:1], as_frame=False)[0]["overall"]["meanWait"] == pytest.approx(2)
    assert surrogate.solve(systems[:0]).empty
    with pytest.raises(surrogate.InputError, match="row 2, column 'servers'") as caught:
        surrogate.solve(systems)
    assert caught.value.position == 1


@pytest.mark.filterwarnings("ignore::surrogate.InputWarning")
def test_a_planners_forecast_is_sized_without_its_total() -> None:
    rows = pandas.DataFrame({"Interval": ["09:00", "09:30", "Total"], "Calls": [100, 0, 100], "AHT (s)": 180})
    staffing = surrogate.size(rows, target="80/20")

    assert staffing["servers"].to_dict() == {0: 14, 1: 0}
    assert staffing["servers"].dtype == "int64"


def test_rows_in_sequence_carry_their_queue_over() -> None:
    rows = pandas.DataFrame({"rate": [2, 0.5], "servers": 1, "service": 1, "buffer": 10, "interval": 20})
    alone = surrogate.solve(rows[1:])["overall.meanInSystem"][1]

    assert surrogate.solve(rows, in_sequence=True)["overall.meanInSystem"][1] > 2 * alone


def test_a_sweep_repeats_the_label_of_each_system() -> None:
    systems = pandas.DataFrame({"rate": [1, 2], "service": 1}, index=["low", "high"])
    points = surrogate.sweep(systems, vary={"servers": [4, 8]})

    assert list(points["utilization"].items()) == [("low", 0.25), ("low", 0.125), ("high", 0.5), ("high", 0.25)]


def test_a_frame_of_requests_is_replayed() -> None:
    # Each request takes 1.25 s, and one comes every second, so each waits 0.25 s longer than the one before.
    log = pandas.DataFrame(
        {"duration": pandas.to_timedelta([1250] * 41, unit="ms")},
        index=pandas.date_range("2025-03-04 10:00", periods=41, freq="s"),
    )

    assert surrogate.simulate(trace=log, servers=1, keep_stamps=True)["overall"]["meanWait"] == pytest.approx(5)


def test_a_fit_finds_the_rate_and_is_a_system(tmp_path: Path) -> None:
    draw = random.Random(3)
    gaps = pandas.Series(draw.expovariate(10) for _ in range(3000))
    log = pandas.DataFrame({"at": 1.7e9 + gaps.cumsum(), "took_ms": [draw.expovariate(1 / 100) for _ in gaps]})
    log.to_csv(tmp_path / "log.csv", index=False)
    fitted = surrogate.fit(log, time="at", duration="took_ms", servers=4)

    assert surrogate.predict(fitted)["utilization"] == pytest.approx(0.25, rel=0.08)
    assert fitted.report["requests"] == 3000
    assert fitted == surrogate.fit(tmp_path / "log.csv", time="at", duration="took_ms", servers=4)


def test_a_load_test_is_told_by_its_headers() -> None:
    users = [1, 2, 4, 8, 16, 32]
    throughput = [25 * n / (1 + 0.05 * (n - 1) + 0.001 * n * (n - 1)) for n in users]
    fitted = surrogate.fit(pandas.DataFrame({"concurrency": users, "requests/s": throughput}))

    assert fitted["speed"] == pytest.approx({"contention": 0.05, "coherency": 0.001}, rel=0.01)


@pytest.mark.parametrize("name", ["arrow.parquet", "polars.parquet", "duckdb-v2.parquet", "pandas.xlsx"])
def test_the_compiled_library_reads_containers(name: str) -> None:
    path = Path("tests/Formats.Tests/Rows/Samples", name)
    replay = surrogate.simulate(trace=path, time="at", duration="took", where="ok=true", servers=1)

    assert replay["overall"]["meanResponse"] == pytest.approx((0.25 + 90.5) / 2)


def test_the_compiled_library_reads_code_pages(tmp_path: Path) -> None:
    path = tmp_path / "systems.csv"
    path.write_text("name,servers,rate,service\nПривет,4,3,1\n", encoding="cp1251")

    assert surrogate.solve(path, encoding="windows-1251")[0]["name"] == "Привет"


def test_a_time_zone_needs_no_system_library() -> None:
    log = pandas.DataFrame({"time": ["2024-10-27 02:59:59", "2024-10-27 02:00:00"], "duration_s": [3, 1]})
    replay = surrogate.simulate(trace=log, servers=1, time_zone="Europe/Berlin", keep_stamps=True)

    assert replay["overall"]["meanWait"] == pytest.approx(1)
