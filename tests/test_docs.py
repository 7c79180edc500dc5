"""The manual's code and commands are run, so that they stay true."""

import doctest
import re

import pytest

from tests.conftest import ROOT

PAGES = {path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if ">>>" in text])
def test_the_python_prints_what_the_page_says(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(PAGES[page], "python")), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried > failed == 0
