"""What makes the notebooks a book: numbered equations, exercises with solutions, and contents."""

import json
import re

import pytest

from tests.support import ROOT

CHAPTERS = sorted(ROOT.glob("nbs/[0-9]_*/*.ipynb"))
each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


def prose(path):
    cells = json.loads(path.read_text())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")


@each_chapter
def test_equations_are_numbered_in_order_and_cited_within_range(path):
    text = prose(path)
    tags = [int(number) for number in re.findall(r"\\tag\{(\d+)\}", text)]
    assert tags == list(range(1, len(tags) + 1))
    words = re.sub(r"\$\$.*?\$\$|\$.*?\$|`.*?`", "", text, flags=re.S)
    cited = {int(number) for number in re.findall(r"(?<![\w)])\((\d\d?)\)", words)}
    assert cited <= set(tags)


@each_chapter
def test_every_exercise_has_a_folded_solution(path):
    exercises = prose(path).partition("# Exercises")[2]
    assert len(re.findall(r"^\*\*\d+\.", exercises, re.M)) == exercises.count("<summary>Solution")


def test_the_contents_list_every_chapter():
    contents = prose(ROOT / "nbs/index.ipynb")
    assert not [path.name for path in CHAPTERS if f"{path.parent.name}/{path.name}" not in contents]
