import os

import pytest

os.environ["MPLBACKEND"] = "agg"
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # the tests already run in parallel
    os.environ.setdefault(name, "1")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
