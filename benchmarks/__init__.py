"""Side-by-side runs against R, statsmodels and statsforecast. Run `python -m benchmarks`."""

import os

for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_name] = "1"
