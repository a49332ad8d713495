"""Writes far_traces.csv: far tails, kinks, huge degrees of freedom and many roots."""

from collections.abc import Callable

import mpmath as mp  # type: ignore[import-untyped]


def integral(ln_f: Callable[[mp.mpf], mp.mpf], low: mp.mpf, high: mp.mpf) -> mp.mpf:
    """Integrates a function with one peak, on panels that double in width away from it."""
    a, b = low, high
    for _ in range(150):
        c, d = (2 * a + b) / 3, (a + 2 * b) / 3
        a, b = (c, b) if ln_f(c) < ln_f(d) else (a, d)
    peak = (a + b) / 2
    top = ln_f(peak)
    ends = {low, peak, high}
    for k in range(1, 80):
        for end in (low, high):
            x = peak + (end - peak) / 2**k
            if 0.5 < top - ln_f(x) < 500:
                ends.add(x)
    return mp.exp(top) * mp.quad(lambda x: mp.exp(ln_f(x) - top), sorted(ends))


def two_roots(law: str, m: mp.mpf, n: mp.mpf, v: mp.mpf) -> mp.mpf:
    """In the sum and the product r^2 of two roots, the integral over the sum is elementary."""
    one = mp.mpf(1)

    def part(
        base: Callable[[mp.mpf], mp.mpf], power: mp.mpf, a: mp.mpf, b: mp.mpf
    ) -> mp.mpf:
        def ln_f(r: mp.mpf) -> mp.mpf:
            if r <= 0 or base(r) <= 0:
                return -mp.inf
            return (2 * m + 1) * mp.log(r) + power * mp.log(base(r))

        return integral(ln_f, a, b)

    if law == "pillai":
        near = part(lambda r: 1 + r * r - v, n + 1, mp.sqrt(max(v - 1, 0)), v / 2)
        far = part(lambda r: 1 - r, 2 * n + 2, v / 2, one)
    else:
        near = part(lambda r: 1 + r * r + v, -(m + n + 2), 0 * one, v / 2)
        near *= (n + 1) / (m + n + 2)
        # The rest, in u = r / (1 + r), is an incomplete beta integral.
        far = integral(
            lambda y: (2 * m + 1) * mp.log1p(-y) + (2 * n + 1) * mp.log(y),
            0 * one,
            2 / (2 + v),
        )
        far *= (n + 1) / (m + n + 2)
    return (near + far) / mp.beta(2 * m + 2, 2 * n + 3)


def roy(s: int, m: int, n: int, v: mp.mpf) -> mp.mpf:
    """For whole m and n, the integrals of de Bruijn's matrix in monomials are polynomials."""
    terms = [(m + k, (-1) ** k * mp.binomial(n, k)) for k in range(n + 1)]

    def determinant(x: mp.mpf) -> mp.mpf:
        powers = [x**k for k in range(2 * (m + n + s) + 3)]
        single = [
            mp.fsum(c * powers[i + k + 1] / (i + k + 1) for k, c in terms)
            for i in range(2 * s + m + n + 1)
        ]
        matrix = mp.zeros(s + s % 2)
        for i in range(s):
            for j in range(i + 1, s):
                inner = mp.fsum(
                    c * single[i + j + k + 1] / (i + k + 1) for k, c in terms
                )
                matrix[i, j] = 2 * inner - single[i] * single[j]
            if s % 2:
                matrix[i, s] = single[i]
        return mp.det(matrix - matrix.T)

    return 1 - mp.sqrt(determinant(v / (1 + v)) / determinant(mp.mpf(1)))


def show(law: str, sizes: tuple[int, int, int], at: float, sf: mp.mpf) -> None:
    print(law, *sizes, at, mp.nstr(sf, 18), mp.nstr(mp.log(sf), 18), sep=",")


print("law,dim,df_hypothesis,df_error,at,sf,log_sf")
mp.mp.dps = 35
for name, h, e, points in [
    ("pillai", 2, 2, [0.01, 0.97, 0.9999, 1.0, 1.000001, 1.003, 1.999999]),
    ("pillai", 3, 2, [1.0, 1.01]),
    ("pillai", 3, 4, [0.999, 1.0]),
    ("pillai", 4, 337, [0.002, 1.0, 1.64, 1.99]),
    ("pillai", 5, 10**9, [1e-8, 1e-6, 0.3, 1.5]),
    ("pillai", 3000, 5000, [0.72, 0.8, 1.2]),
    ("hotelling-lawley", 2, 2, [0.01, 30.0, 1e8, 1e15]),
    ("hotelling-lawley", 4, 337, [0.002, 0.5, 1.0, 2.0, 16.0, 1e4]),
    ("hotelling-lawley", 5, 10**9, [1e-8, 1e-6, 3e-4, 1e-3, 0.3, 50.0]),
    ("hotelling-lawley", 300, 50, [10.0, 40.0, 1000.0]),
]:
    for point in points:
        tail = two_roots(name, mp.mpf(h - 3) / 2, mp.mpf(e - 3) / 2, mp.mpf(point))
        show(name, (2, h, e), point, tail)
mp.mp.dps = 1500
for roots, first, second, points in [
    (3, 0, 0, [0.05, 1e6, 1e60]),
    (7, 2, 150, [0.03, 1.0, 1000.0]),
    (25, 1, 10, [30.0, 1e5]),
    (64, 3, 20, [60.0, 1e4]),
]:
    for point in points:
        degrees = (roots, 2 * first + roots + 1, 2 * second + roots + 1)
        show("roy", degrees, point, roy(roots, first, second, mp.mpf(point)))
