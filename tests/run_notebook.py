"""Run one notebook in this process. The tests fork it with the heavy imports already made,
which saves the few seconds that each of many Jupyter kernels would spend starting."""

import contextlib
import io
import json
import os
import sys
import tempfile

import matplotlib.pyplot as plt
import scipy.signal
import scipy.stats  # noqa: F401
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import tsest_nb  # noqa: F401


def run(path):
    "What the notebook prints. Its figures are drawn, and a cell's error is raised."
    os.chdir(path.parent)
    os.environ["PATH"] = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"
    cells = json.loads(path.read_text())["cells"]
    with tempfile.TemporaryDirectory() as profile, contextlib.redirect_stdout(io.StringIO()) as printed:
        config = Config({"HistoryManager": {"enabled": False}})
        shell = InteractiveShell.instance(config=config, ipython_dir=profile, colors="nocolor")
        for number, cell in enumerate(cells):
            if cell["cell_type"] != "code":
                continue
            if not shell.run_cell("".join(cell["source"]), store_history=True).success:
                raise RuntimeError(f"Cell {number} of {path.name} failed:\n{printed.getvalue()[-3000:]}")
            for figure in plt.get_fignums():
                plt.figure(figure).canvas.draw()
            plt.close("all")
    return printed.getvalue()
