"""Writes central.csv: tails of the beta, gamma and t laws from mpmath in 60 digits.

The smaller tail is the density integrated by tanh-sinh quadrature, which shares nothing with the
continued fractions under test. Run it in this folder.
"""
from mpmath import exp, inf, log, log1p, loggamma, mp, mpf, quad, sqrt

mp.dps = 60


def ln_tail(ln_density, start, end, scale):
    """The log of the integral of exp(ln_density) from start to end, falling off over `scale`."""
    sign = 1 if end > start else -1
    points = [start] + [start + sign * scale * mpf(2) ** k for k in range(-4, 60)] + [end]
    top = ln_density(start)
    return top + log(abs(quad(lambda v: exp(ln_density(v) - top), points)))


def both(ln_density, at, mode, spread):
    """Both log tails at `at`, for a unimodal density on the whole line."""
    scale = min(spread, 1 / (abs(mp.diff(ln_density, at)) + mpf(10) ** -9))
    small = ln_tail(ln_density, at, -inf if at < mode else inf, scale)
    large = log1p(-exp(small))
    return (small, large) if at < mode else (large, small)


def beta(a, b, logit):
    norm = loggamma(a + b) - loggamma(a) - loggamma(b)
    soft = lambda v: v if v > 1000 else 0 if v < -1000 else log1p(exp(v))
    density = lambda v: norm - a * soft(-v) - b * soft(v)
    return both(density, logit, log(a / b), min(1, sqrt(1 / a + 1 / b)))


def gamma(a, x):
    density = lambda v: a * v - exp(max(-1000, min(v, 1000))) - loggamma(a) if v < 999 else -inf
    return both(density, log(x), log(a), min(1, 1 / sqrt(a)))


def rows():
    shapes = [1e-6, 0.01, 0.5, 7.3, 80.0, 1e6, 1e9]
    for i, a in enumerate(shapes):
        for b in shapes[i:]:
            for z in (-30, -1, 0.3, 4, 30):
                logit = log(mpf(a) / b) + z * min(1, sqrt(1 / mpf(a) + 1 / mpf(b)))
                x = float(1 / (1 + exp(-logit)))
                yield "beta", a, b, x, beta(mpf(a), mpf(b), log(mpf(x) / (1 - mpf(x))))
        for z in (-30, -1, 0.3, 4, 12):
            x = float(a * exp(z * min(1, 1 / sqrt(a))))
            yield "gamma", a, 1, x, gamma(mpf(a), mpf(x))
    for df in (0.3, 1.0, 5.0, 200.0, 1e12):
        for t in (0.01, 2.0, 35.0, 1e200):
            sf = beta(mpf(0.5), mpf(df) / 2, log(mpf(t) ** 2 / df))[1] - log(2)
            yield "t", df, 1, t, (log1p(-exp(sf)), sf)


with open("central.csv", "w") as out:
    print("law,first,second,at,ln_cdf,ln_sf", file=out)
    for law, first, second, at, tails in rows():
        print(law, first, second, repr(at), *(repr(float(t)) for t in tails), sep=",", file=out)
