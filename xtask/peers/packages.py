"""Time the Python package beside statsmodels, for `cargo xtask bench packages`. Prints JSON."""

import json
import statistics
import time
import warnings
from collections.abc import Callable

import mixloc
import numpy as np
import pandas as pd
import statsmodels
from statsmodels.multivariate.manova import MANOVA

ROWS = 1_000_000

random = np.random.default_rng(1)
groups = random.integers(3, size=ROWS)
outcomes = {f"y{j}": random.normal(0.002 * groups) for j in range(10)}
frame = pd.DataFrame({"group": np.array(["a", "b", "c"])[groups], **outcomes})


def ours() -> float:
    return mixloc.manova(frame, vars=list(outcomes), by="group").wilks


def theirs() -> float:
    tests = MANOVA.from_formula(" + ".join(outcomes) + " ~ group", frame).mv_test(skip_intercept_test=True)
    return tests["group"]["stat"].loc["Wilks' lambda", "Value"]


def seconds(job: Callable[[], float]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


warnings.simplefilter("ignore", mixloc.MixlocWarning)
wilks = [ours(), theirs()]
times = [statistics.median(seconds(job) for _ in range(5)) for job in (ours, theirs)]
print(json.dumps({"peer": f"statsmodels {statsmodels.__version__} `MANOVA`", "seconds": times, "wilks": wilks}))
