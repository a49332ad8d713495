"""The Python peers of `cargo xtask bench`: `python3 peers.py PEER FILE COUNT`.

Prints the peer's version, the median seconds of five runs, and its answers, a line each.
"""

import statistics
import sys
import time

import numpy as np


def numpy_pillai(path, count):
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    groups, centred = table[:, 0].astype(np.int8), table[:, 2:] - table[:, 2:].mean(0)

    def run():
        basis, sizes, rng = np.linalg.qr(centred)[0], np.bincount(groups), np.random.default_rng(1)

        def traces(labels):
            sums = [(labels == group) @ basis for group in range(len(sizes) - 1)]
            sums.append(-sum(sums))
            return sum((part**2).sum(1) / size for part, size in zip(sums, sizes))

        observed, batch = traces(groups[None])[0], np.tile(groups.astype(np.intp), (250, 1))
        draws = (traces(rng.permuted(batch, axis=1, out=batch)) for _ in range(count // len(batch)))
        return [observed, sum((drawn >= observed).sum() for drawn in draws) / count]

    return np.__version__, run


def polars_compare(path, _):
    import polars as pl

    def run():
        frame = pl.read_parquet(path) if path.endswith(".parquet") else pl.read_csv(path)
        names = frame.columns[2:]
        values = frame.select(names).to_numpy()
        products = values.T @ values

        def ln_det_within(*keys):
            cells = frame.group_by(*keys).agg(pl.len(), pl.col(names).sum())
            sums, counts = cells.select(names).to_numpy(), cells["len"].to_numpy().astype(float)
            return np.linalg.slogdet(products - sums.T @ (sums / counts[:, None]))[1], counts

        (within, cells), (total, states) = ln_det_within("group", "state"), ln_det_within("state")
        groups, n = frame["group"].value_counts()["count"].to_numpy().astype(float), len(frame)
        entropy = lambda counts: counts @ np.log(counts / n)
        return [2 * (entropy(cells) - entropy(states) - entropy(groups)) + n * (total - within)]

    return f"{pl.__version__} with numpy {np.__version__}", run


def scipy_tails(path, count):
    import scipy.stats

    points = np.loadtxt(path, delimiter=",", skiprows=1)
    df1, df2, noncentrality, x = np.tile(points, (count // len(points), 1)).T.copy()
    return scipy.__version__, lambda: scipy.stats.ncf.sf(x, df1, df2, noncentrality)[: len(points)]


peer = {"numpy": numpy_pillai, "polars": polars_compare, "scipy": scipy_tails}[sys.argv[1]]
version, run = peer(sys.argv[2], int(sys.argv[3]))
seconds = []
for _ in range(5):
    start = time.perf_counter()
    answers = run()
    seconds.append(time.perf_counter() - start)
print(version, statistics.median(seconds), " ".join(map(str, answers)), sep="\n")
