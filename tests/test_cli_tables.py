"""The command on long tables and regressors, and the advice that it gives."""

import ast
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tsest_nb as ts
from tests.support import ROOT
from tsest_nb.workflow.cli import main
from tsest_nb.workflow.command_advice import for_the_terminal

PYTHON = re.compile(
    r"[a-z]\(\)|[a-z]\([\"a-z_]+[\"=]|\b[a-z_]+=\S?|seasonal_order|see modes|(?<!-)\bexog\b"
)
STORES = {"north": 100, "007": 200, "=east": 900}


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sales():
    "Three stores for 39 months, of which the last three are still to come; and the true means."
    rng = np.random.default_rng(0)
    months = pd.date_range("2021-01-01", periods=39, freq="MS").strftime("%Y-%m-%d")
    table = pd.DataFrame({"store": np.repeat(list(STORES), 39), "date": np.tile(months, 3)})
    table["price"] = rng.uniform(1, 5, 117).round(2)
    table["offer"] = rng.choice(["none", "gift", "half"], 117)
    truth = table["store"].map(STORES) - 8 * table["price"] + 30 * (table["offer"] == "gift")
    is_future = table["date"] >= "2024"
    table["sales"] = (truth + 0.3 * rng.standard_normal(117)).round(2).mask(is_future)
    return table, is_future, truth[is_future]


@pytest.mark.parametrize("model", ["", "--single", "--order 1,0,0"])
@pytest.mark.parametrize("where", ["own file", "last rows", "own file with the past"])
@pytest.mark.parametrize("many", [False, True])
def test_regressors_and_their_future_are_read(many, where, model):
    table, is_future, truth = sales()
    if not many:
        table, is_future, truth = table[:39].drop(columns="store"), is_future[:39], truth[:3]
    arguments = f"past.csv --exog price,offer --output out.csv {model}" + " --id store" * many
    if where != "last rows":
        future = table if "past" in where else table[is_future]
        future.drop(columns="sales").sample(frac=1, random_state=0).to_csv("plan.csv", index=False)
        table = table[~is_future]
        arguments += " --future plan.csv"
    table.sort_values("date", kind="stable", ascending=False).to_csv("past.csv", index=False)
    assert main(arguments.split()) == 0
    found = pd.read_csv("out.csv", dtype={"store": str})
    np.testing.assert_allclose(found["mean"], truth, atol=1)
    assert found["time"].str.startswith("2024-0").all()
    assert not many or list(found["store"].unique()) == ["north", "007", "'=east"]


def test_a_long_table_is_refused_until_its_id_is_named(capsys):
    table, is_future, _ = sales()
    short = pd.DataFrame({"store": ["new"], "date": "2023-12-01", "sales": 1.0})
    pd.concat([table.loc[~is_future, ["store", "date", "sales"]], short]).to_csv("long.csv", index=False)
    assert main(["long.csv"]) == 1
    error = capsys.readouterr().err
    assert "--id" in error and not PYTHON.search(error)
    assert main(["long.csv", "--id", "store", "--output", "out.csv"]) == 0
    assert len(pd.read_csv("out.csv")) == 36 and "new has no forecast" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("past.csv --exog price --column sales", "--future"),
        ("past.csv --future plan.csv --column sales", "--exog"),
        ("past.csv --exog price,offer --future none.csv", "not a file"),
        ("past.csv --exog price,offer --future past.csv", "have passed"),
        ("past.csv --exog price,offer --future plan.csv --horizon 5", "no row"),
        ("past.csv --exog price,offer --future plan.csv --output plan.csv", "is the input"),
        ("past.csv --exog cost --future plan.csv", "cost"),
        ("past.csv --id offer --column sales --plot p.png", "one series"),
        ("lh --exog x", "applies to a file"),
        ("lh --order 1,0,0 --drift", "--drift does not fit"),
    ],
)
def test_a_mistake_names_the_option(arguments, message, capsys):
    table, is_future, _ = sales()
    table = table[:39].drop(columns="store")
    table[~is_future[:39]].to_csv("past.csv", index=False)
    table[is_future[:39]].to_csv("plan.csv", index=False)
    assert main(arguments.split()) == 1
    error = capsys.readouterr().err
    assert message in error and not PYTHON.search(error)


def test_following_the_advice_mends_the_model(capsys):
    assert main(["airpassengers", "--order", "0,1,1", "--report", "page.html"]) == 0
    printed = capsys.readouterr().out
    page = re.sub(r"<[^>]*>", " ", Path("page.html").read_text())
    assert not PYTHON.search(printed) and not PYTHON.search(page) and "--transform log" in page
    advised = re.findall(r"(--(?:seasonal-order|transform))\s+(\S+)", printed)
    assert main(["airpassengers", "--order", "0,1,1", *np.ravel(advised)]) == 0
    assert (
        ts.fit(ts.datasets.load("airpassengers"), (0, 1, 1), (0, 1, 1, 12), transform="log")
        .diagnose()
        .verdict
        in capsys.readouterr().out
    )


def sentences(path):
    "The messages in a module's source, with 1 for each value that is filled in."
    tree = ast.parse(path.read_text())
    skipped = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            skipped |= {id(part) for part in node.values}
            yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in skipped:
            yield node.value


REACHED = [
    "files/*",
    "model/notes",
    "model/estimate",
    "inference/diagnostics",
    "automatic/members",
    "automatic/order_search",
    "automatic/outliers",
    "engine/standard_form",
    "estimation/maximum_likelihood",
    "estimation/moments",
]


@pytest.mark.parametrize("modules", REACHED)
def test_no_message_keeps_a_python_call(modules):
    paths = [path for path in ROOT.glob(f"tsest_nb/{modules}.py") if path.stem != "frames"]
    messages = [text for path in paths for text in sentences(path) if text.count(" ") > 3]
    assert messages and not [text for text in messages if PYTHON.search(for_the_terminal(text))]
