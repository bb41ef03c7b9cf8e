import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tsest_nb as ts
from tsest_nb.workflow.cli import main


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "order", ["--order 0,1,1 --seasonal-order 0,1,1,12", "--order 0 1 1 --seasonal-order 0 1 1 12", ""]
)
def test_the_command_gives_what_the_library_gives(order, capsys):
    y = ts.datasets.load("airpassengers")
    y.to_csv("air.csv")
    assert main(f"{order} air.csv --transform log --horizon 5 --output out.csv".split()) == 0
    fit = ts.fit(y, (0, 1, 1), (0, 1, 1, 12), transform="log")
    table = pd.read_csv("out.csv", index_col="time")
    np.testing.assert_allclose(table, fit.forecast(5).to_frame(), rtol=1e-5)
    assert table.index[0] == "1961-01"
    printed = capsys.readouterr().out
    assert "ARIMA(0,1,1)(0,1,1)[12]" in printed and "white noise" in printed


def test_a_method_without_an_order_refits_the_chosen_model(capsys):
    assert main(["lh", "--method", "css", "--transform", "0.5"]) == 0
    assert "method css" in capsys.readouterr().out


def test_a_constant_file_is_forecast_without_a_diagnosis(capsys):
    Path("flat.txt").write_text("4.5\n" * 30)
    assert main(["flat.txt", "--report", "flat.html"]) == 0
    assert "nothing to diagnose" in capsys.readouterr().out and "4.5" in Path("flat.html").read_text()


def test_names_stay_text_in_the_report_and_the_csv():
    name = "=SUM(A1)<script>$x^$"
    ts.datasets.load("lh").rename(name).rename_axis("=TIME()").to_csv("<img src=x>.csv")
    assert main(["<img src=x>.csv", "--report", "r.html", "--output", "o.csv"]) == 0
    page = Path("r.html").read_text()
    assert "<script" not in page and "<img src=x" not in page and "&lt;script&gt;" in page
    assert "=" not in Path("o.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere.csv", "neither a file nor"),
        ("two.csv", "--column"),
        ("lh --order 1,1", "3 whole numbers"),
        ("lh --order a,b,c", "whole numbers"),
        ("lh --order 1000000,0,0", "limit"),
        ("lh --horizon 0", "--horizon"),
        ("lh --seasonal-order 0,1,1,12", "need --order"),
        ("lh --method guess", "invalid choice"),
        ("lh --column x", "applies to a file"),
        ("soi --transform log", "positive"),
        ("lh --report missing/r.html", "Cannot write"),
        ("lh --report old.csv", "same path"),
        ("two.csv --column a --report two.csv", "is the input"),
    ],
)
def test_a_failure_is_one_line_and_leaves_files_intact(arguments, message, capsys, tmp_path):
    files = {"old.csv": "precious", "two.csv": "a,b\n1.5,2.5\n0.5,1.5\n"}
    for name, text in files.items():
        Path(name).write_text(text)
    assert main([*arguments.split(), "--output", "old.csv"]) != 0
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1 and message in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_the_installed_command_survives_a_narrow_terminal_encoding(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [Path(sys.executable).with_name("tsest"), "rec", "--order", "2,0,0", "--plot", "rec.png"]
    assert "ar1" in subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert Path("rec.png").read_bytes().startswith(b"\x89PNG")
