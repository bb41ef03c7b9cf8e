"""ARIMA estimation that finds the highest likelihood. Start with `fit` or `auto`.

This file is written by hand; nbdev generates every other module from the notebooks in `nbs`.
"""

__version__ = "0.1.0"

from tsest_nb.api import *  # noqa: F403
from tsest_nb.api import __all__ as __all__
