"""The studentised permutation test of two groups in vectorised numpy: `python3 studentised.py numpy FILE COUNT`.

Prints numpy's version, the median seconds of three runs, and the statistic and p-value, a line each.
"""

import statistics
import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc

Array = NDArray[np.float64]
BATCH = 500


def johansen(members: Array, scores: Array, products: Array) -> tuple[Array, Array]:
    """The statistic and its tail, for each row of indicators of the first group."""
    rows, dim = scores.shape
    size, eye = members[0].sum(), np.eye(dim)
    first = (members @ scores, members @ products)
    groups = [(size, *first), (rows - size, scores.sum(0) - first[0], products.sum(0) - first[1])]
    means, weights = [], []
    for n, sums, squares in groups:
        scatter = squares.reshape(-1, dim, dim) - sums[:, :, None] * sums[:, None, :] / n
        means.append(sums / n)
        weights.append(n * n * np.linalg.inv(scatter + eye))
    share = np.linalg.solve(weights[0] + weights[1], weights[0])
    gap = means[0] - means[1]
    statistic = np.einsum("bi,bij,bj->b", gap, weights[1] @ share, gap)
    a = np.zeros(len(members))
    for rest, n in [(eye - share, size), (share, rows - size)]:
        a += (np.einsum("bij,bji->b", rest, rest) + np.einsum("bii->b", rest) ** 2) / (2 * n)
    return statistic, fdtrc(dim, dim * (dim + 2) / (3 * a), statistic / (dim + 2 * a - 6 * a / (dim + 2)))


def test(table: Array, count: int) -> list[float]:
    """The observed statistic, and the share of `count` permutations with as small a tail."""
    values = table[:, 2:] - table[:, 2:].mean(0)
    scores = np.linalg.qr(values)[0] * np.sqrt(len(values) - 1)
    products = (scores[:, :, None] * scores[:, None, :]).reshape(len(scores), -1)
    batch, rng = np.tile((table[:, 0] == 0).astype(float), (BATCH, 1)), np.random.default_rng(1)
    statistic, tail = johansen(batch[:1], scores, products)
    draws = (johansen(rng.permuted(batch, axis=1, out=batch), scores, products)[1] for _ in range(count // BATCH))
    return [statistic[0], sum((drawn <= tail[0]).sum() for drawn in draws) / count]


def main() -> None:
    """Times the test on the file that the arguments name."""
    table, seconds = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1), []
    for _ in range(3):
        start = time.perf_counter()
        answers = test(table, int(sys.argv[3]))
        seconds.append(time.perf_counter() - start)
    print(np.__version__, statistics.median(seconds), " ".join(map(str, answers)), sep="\n")


main()
