"""Import and one fit in a new process, with and without the compiled code on disk."""

import importlib.util
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.common import (
    FIRST_RELEASE,
    ROOT,
    Skipped,
    in_new_process,
    table,
    timed,
    unpack_first_release,
)

_DATA = "import numpy as np; y = np.random.default_rng(0).standard_normal(200).cumsum(); "
_OURS = _DATA + "import tsest_nb as ts; ts.fit(y, (2, 1, 2)).se"
_THEIRS = _DATA + "from statsmodels.tsa.arima.model import ARIMA; ARIMA(y, order=(2, 1, 2)).fit().bse"
_EVERY_PATH = (
    _OURS + "; gappy = y.copy(); gappy[5:150:4] = np.nan; ts.fit(y, (1, 1, 1), method='css')\n"
    "for fit in (ts.fit(y, (2, 1, 2)), ts.fit(gappy, (2, 1, 2))):\n"
    "    fit.forecast(1); fit.bootstrap(2, n_jobs=1)"
)


def _compiling(folder: Path) -> float:
    "The seconds that an empty cache adds to a run through every path of the package in `folder`."
    with tempfile.TemporaryDirectory() as cache:
        cold, _ = timed(lambda: in_new_process(_EVERY_PATH, folder, NUMBA_CACHE_DIR=cache), 1)
        warm, _ = timed(lambda: in_new_process(_EVERY_PATH, folder, NUMBA_CACHE_DIR=cache), 1)
    return cold - warm


def _every_path() -> str:
    with tempfile.TemporaryDirectory() as folder:
        unpack_first_release(Path(folder))
        turns = [(_compiling(ROOT), _compiling(Path(folder))) for _ in range(3)]
    ours, released = map(median, zip(*turns, strict=True))
    return (
        f"Compiling every path takes {ours:.0f} s, {ours / released:.2f} of the time in {FIRST_RELEASE}."
    )


def run(write: bool) -> str:
    if not importlib.util.find_spec("statsmodels"):
        raise Skipped("statsmodels is not installed")
    cold, warm, theirs = [], [], []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as cache:
            seconds, first = timed(lambda: in_new_process(_OURS, NUMBA_CACHE_DIR=cache), 1)
            cold.append(seconds)
            warm.append(timed(lambda: in_new_process(_OURS, NUMBA_CACHE_DIR=cache), 1)[0])
        theirs.append(timed(lambda: in_new_process(_THEIRS), 1)[0])
    times = {"statsmodels": theirs, "tsest_nb": warm, "tsest_nb on a new install, compiling": cold}
    rows = [
        (name, f"{median(runs):.3g}", f"{median(runs) / median(theirs):.2g}×")
        for name, runs in times.items()
    ]
    notice = f"While compiling it prints: ``{first.stderr.strip()}``"
    return f"{table(['', 'Seconds', 'Time against statsmodels'], rows)}\n\n{notice}\n\n{_every_path()}"
