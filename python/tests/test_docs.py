"""Whatever the docs and the docstrings show must work."""

import doctest
from pathlib import Path

import pytest

import surrogate
from surrogate import _operations


@pytest.mark.filterwarnings("ignore::surrogate.InputWarning")
@pytest.mark.parametrize("path", ["README.md", "docs/reference/python.md"])
def test_a_page_gives_what_it_shows(path: str) -> None:
    # A block's closing fence would be taken for output.
    text = Path(path).read_text(encoding="utf-8").replace("```", "")
    page = doctest.DocTestParser().get_doctest(text, {}, path, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(page)

    assert (failed, tried > 0) == (0, True)


def test_the_docstrings_give_what_they_show() -> None:
    for module in surrogate, _operations:
        failed, tried = doctest.testmod(module)

        assert (failed, tried > 0) == (0, True)
