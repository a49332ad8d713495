import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mixloc
from mixloc import dist

PAIRS = [
    (dist.f(3, 7), stats.f(3, 7)),
    (dist.noncentral_f(3, 12, 2.5), stats.ncf(3, 12, 2.5)),
    (dist.beta(2, 3.5), stats.beta(2, 3.5)),
    (dist.gamma(2.5, scale=3), stats.gamma(2.5, scale=3)),
    (dist.chi_squared(4), stats.chi2(4)),
    (dist.t(5.5), stats.t(5.5)),
    (dist.normal(), stats.norm()),
    # With one variable, each multivariate law is a beta or a beta prime.
    (dist.wilks(1, 4, 10), stats.beta(5, 2)),
    (dist.pillai(1, 4, 10), stats.beta(2, 5)),
    (dist.roy(1, 4, 10), stats.betaprime(2, 5)),
    (dist.hotelling_lawley(1, 4, 10), stats.betaprime(2, 5)),
]


@pytest.mark.parametrize(("ours", "theirs"), PAIRS, ids=lambda law: repr(law)[:16])
def test_the_methods_are_those_of_scipy(ours, theirs):
    points = [[-1, 0.05, 0.3], [0.9, np.inf, np.nan]]
    for name in ["cdf", "logcdf", "sf", "logsf"]:
        assert_allclose(getattr(ours, name)(points), getattr(theirs, name)(points), rtol=1e-9)
    for name in ["pdf", "logpdf", "ppf", "isf", "interval"]:
        assert_allclose(
            getattr(ours, name)([0.1, 0.7]), getattr(theirs, name)([0.1, 0.7]), rtol=1e-9
        )
    for name in ["mean", "var", "std", "median", "support"]:
        assert_allclose(getattr(ours, name)(), getattr(theirs, name)(), rtol=1e-9, atol=1e-14)
    assert_allclose(ours.stats("mvs"), theirs.stats("mvs"), rtol=1e-9, atol=1e-14)
    assert stats.kstest(ours.rvs(2000, random_state=1), theirs.cdf).pvalue > 0.001


def test_parameters_broadcast_and_need_not_be_frozen():
    points, df = np.array([[0.5], [2.0]]), [1, 5, 30]
    assert_allclose(dist.t.sf(points, df), stats.t.sf(points, df), rtol=1e-12)
    assert_allclose(dist.chi_squared.var(df=df), [2, 10, 60])
    assert isinstance(dist.t.cdf(1, 3), float)
    assert dist.t(3).cdf([]).shape == dist.t([]).cdf(1).shape == (0,)
    means = dist.chi_squared.rvs([1, 100], size=(500, 2), random_state=1).mean(axis=0)
    assert_allclose(means, [1, 100], rtol=0.2)


def test_draws_follow_their_random_state():
    law, generator = dist.wilks(3, 2, 12), np.random.default_rng(1)
    assert (
        law.rvs(random_state=1)
        == law.rvs(random_state=generator)
        != law.rvs(random_state=generator)
    )
    np.random.seed(2)
    first = law.rvs(3)
    np.random.seed(2)
    assert list(law.rvs(3)) == list(first) != list(law.rvs(3))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dist.wilks(2.5, 2, 12).cdf(0.5), "'dim' cannot be 2.5"),
        (lambda: dist.t(-1).cdf(0.5), "-1"),
        (lambda: dist.t(3).ppf(2), "2"),
        (lambda: dist.t(3).cdf("high"), "'x' must hold numbers"),
        (lambda: dist.lrt([5, 5], [6, 4], 1).pdf(1), "no density"),
    ],
)
def test_what_is_out_of_range_is_an_error(call, words):
    with pytest.raises(mixloc.UsageError, match=words):
        call()
