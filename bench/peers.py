"""python bench/peers.py matrix FOLDER prints one line of JSON: the seconds to read and fit, and the figures."""

import json
import sys
import time
from pathlib import Path

try:
    import pandas
    import statsmodels.api as sm
except ImportError:
    sys.exit(3)

folder = Path(sys.argv[2])
started = time.perf_counter()
data = pandas.read_csv(folder / "data.csv")
sigma = pandas.read_csv(folder / "matrix.csv", header=None, dtype=float).to_numpy()
fit = sm.GLS(data["y"], sm.add_constant(data.drop(columns="y")), sigma=sigma).fit()
figures = {"estimates": list(fit.params), "ses": list(fit.bse), "logLik": None}
print(json.dumps({"seconds": time.perf_counter() - started, **figures}))
