"""Each call against a closed form, and each way to give a system."""

import datetime
import json
import math
import pickle
import random
from pathlib import Path
from typing import Any

import pytest

import surrogate

SMALL = {"servers": 4, "rate": 3, "service": 1}
SHOP = "data/examples/shop.yaml"


def erlang_wait(servers: int, load: float) -> float:
    """The mean wait of M/M/N, in mean services."""
    blocked = 1.0
    for count in range(1, servers + 1):
        blocked = load * blocked / (count + load * blocked)
    return blocked / (1 - load / servers * (1 - blocked)) / (servers - load)


def test_a_dict_a_path_and_keywords_give_one_answer(tmp_path: Path) -> None:
    path = tmp_path / "очередь.json"
    path.write_text(json.dumps(SMALL))
    result = surrogate.predict(SMALL)

    assert type(result) is dict
    assert result["overall"]["meanWait"] == pytest.approx(erlang_wait(4, 3))
    assert result == surrogate.predict(path) == surrogate.predict(str(path))
    assert result == surrogate.predict(servers=4, rate=3, service=1)


def test_keywords_take_what_the_flags_take() -> None:
    flags = surrogate.predict(servers=40, rate="400/s", service="p50=40ms,p99=600ms", percentiles=[90, 99.9])
    fields = {"servers": 40, "rate": "400/s", "service": {"p50": "40ms", "p99": "600ms"}, "percentiles": [90, 99.9]}

    assert flags == surrogate.predict(fields)
    assert "p999Response" in flags["overall"]


def test_keywords_change_a_given_system() -> None:
    result = surrogate.solve({**SMALL, "buffer": 0}, servers=5, buffer=None, wait_limit=0, set={"service.mean": 0.5})

    assert result["overall"]["meanWait"] == pytest.approx(0.5 * erlang_wait(5, 1.5))
    assert result["overall"]["serviceLevel"] == pytest.approx(1 - 3.5 * erlang_wait(5, 1.5))


def test_any_field_is_a_keyword_and_text_stays_text() -> None:
    result = surrogate.solve(servers=1, classes=[{"name": '"é"\n', "rate": 0.25, "service": 1}], name="0")

    assert (result["name"], result["classes"][0]["name"]) == ("0", '"é"\n')
    assert result["overall"]["meanResponse"] == pytest.approx(4 / 3)


def test_a_timedelta_is_a_time() -> None:
    result = surrogate.solve(servers=1, rate="10/s", service=datetime.timedelta(milliseconds=50))

    assert (result["timeUnit"], result["overall"]["meanWait"]) == ("s", pytest.approx(0.05))


def test_the_learned_model_agrees_with_the_simulator() -> None:
    learned = surrogate.predict(SHOP, no_fallback=True)
    simulated = surrogate.simulate(SHOP, customers=500_000, seed=3)

    assert (learned["method"], simulated["method"]) == ("surrogate", "simulation")
    assert learned["overall"]["meanResponse"] == pytest.approx(simulated["overall"]["meanResponse"], rel=0.05)
    assert simulated == surrogate.simulate(SHOP, customers=500_000, seed=3, threads=1)


def test_a_model_can_be_named() -> None:
    assert surrogate.predict(SHOP, model=Path("models/queue.model")) == surrogate.predict(SHOP)
    with pytest.raises(surrogate.InputError, match="there is no model here"):
        surrogate.predict(SHOP, model="data")


@pytest.mark.parametrize("name", ["connection-pool.yaml", "gateway.json", "llm-chat.yaml", "search.yaml"])
def test_every_kind_is_answered(name: str) -> None:
    assert surrogate.predict(Path("data/examples", name))["method"]


def test_size_gives_erlangs_count() -> None:
    fewest = next(servers for servers in range(21, 40) if erlang_wait(servers, 20) < 0.01)

    assert surrogate.size(rate="20/s", service="1s", target=["wait<10ms", "loss<1%"])["servers"] == fewest


def test_a_sweep_keeps_the_points_that_have_no_answer() -> None:
    points = surrogate.sweep(SMALL, vary={"servers": range(3, 6)})

    assert [point["varied"] for point in points] == [{"servers": 3}, {"servers": 4}, {"servers": 5}]
    assert points[0]["unstable"]
    assert points[2]["overall"]["meanWait"] == pytest.approx(erlang_wait(5, 3))
    assert points == surrogate.sweep(SMALL, vary="servers=3..5")


def test_a_batch_keeps_its_order() -> None:
    draw = random.Random(1)
    cases = [(servers, servers * draw.uniform(0.3, 0.9)) for servers in draw.choices(range(1, 30), k=200)]
    results = surrogate.predict({"servers": servers, "rate": load, "service": 1} for servers, load in cases)

    assert [each["overall"]["meanWait"] for each in results] == pytest.approx([erlang_wait(*case) for case in cases])
    assert results[-1] is results[199] and results[:2] == [results[0], results[1]]
    assert pickle.loads(pickle.dumps(results)) == results


def test_a_batch_may_have_one_system_or_none() -> None:
    assert surrogate.predict([SMALL]) == [surrogate.predict(SMALL)]
    assert len(surrogate.predict([])) == 0


def test_a_file_of_several_systems_is_a_batch() -> None:
    path = Path("data/examples/pool-sizes.jsonl")
    systems = [json.loads(line) for line in path.read_text().splitlines() if line.startswith("{")]

    assert surrogate.predict(path) == surrogate.predict(systems)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"servers": 0}, "servers: .*whole number"),
        ({"sevrers": 2}, "sevrers: there is no such keyword; did you mean 'servers'"),
        ({"no_fallback": "yes"}, "^no_fallback: 'yes' is not allowed"),
        ({"loss_limit": 7}, "^loss_limit: "),
        ({"rate": math.nan}, "infinite or NaN"),
        ({"name": "\ud800"}, "not valid Unicode"),
        ({"errors": "ignore"}, "errors: 'ignore' is not allowed"),
        ({"rate": json.loads("[" * 99 + "]" * 99)}, "nested deeper"),
    ],
)
def test_bad_input_is_named_as_it_was_written(keywords: dict[str, Any], words: str) -> None:
    with pytest.raises(surrogate.InputError, match=words) as caught:
        surrogate.predict(SMALL, **keywords)

    assert caught.value.position is None


def test_a_missing_file_is_named() -> None:
    with pytest.raises(ValueError, match="^--absent.yaml: there is no such file"):
        surrogate.predict("--absent.yaml")


def test_the_first_bad_system_of_a_batch_is_raised_or_kept() -> None:
    systems = [SMALL] * 50 + [{**SMALL, "servers": -1}] * 50
    with pytest.raises(surrogate.InputError, match=r"^systems\[50\]: servers: ") as caught:
        surrogate.predict(systems)
    sent = pickle.loads(pickle.dumps(caught.value))

    assert (sent.position, sent.field) == (50, "servers")
    assert ["error" in each for each in surrogate.predict(systems, errors="keep")] == [False] * 50 + [True] * 50
