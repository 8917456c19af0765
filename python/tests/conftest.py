"""The tests run on the installed wheel, from the top of the clone."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_the_clone(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(Path(__file__).parents[2])
