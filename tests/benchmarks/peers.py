"""The same jobs done with mpmath, SymPy and python-flint, as a user who knows them would.

Each peer is spared its known traps. The integrand has no singularity, and series are scaled by
their radius of convergence, since `quad` bounds absolute errors and `pade` needs even sizes.
"""

import flint
import mpmath
import sympy
from mpmath import mp, mpf

from .sets import FACTOR_POINT, as_sympy, cdf_points

CDF_SAMPLE = slice(9, None, 40)  # three points of a hundred


class Thorin:
    """The Thorin measure in case I or II, at mpmath's current precision."""

    def __init__(self, parameters):
        theta, sigma, kappa, mu, q = (mpf(x.evalf(mp.dps + 5)) for x in as_sympy(parameters))
        self.m, self.h = -theta / sigma**2, mp.sqrt(theta**2 + sigma**2 / kappa) / sigma**2
        b, c = theta * mu * kappa + (q * kappa - 1) * sigma**2, mu - theta * (q * kappa - 1)
        scale = mp.sqrt(kappa) / (mp.pi * sigma)
        self.line = scale * b, -scale * c
        a2, a1, a0 = self.quadratic = (
            kappa * (kappa * mu**2 + sigma**2),
            2 * kappa * (theta - mu * (q * kappa - 1)),
            q * kappa * (q * kappa - 2),
        )
        self.radius = self.m + self.h
        self.has_atom = 1 - q * kappa + kappa * mu * self.radius > 0
        if self.has_atom:
            self.radius = (mp.sqrt(a1**2 - 4 * a2 * a0) - a1) / (2 * a2)

    def integrate(self, function):
        """∫ function(u) τ(du). With u = m + h·(t + 1/t)/2 the density is rational in t."""
        (b1, b0), (a2, a1, a0), m, half = self.line, self.quadratic, self.m, self.h / 2

        def integrand(t):
            u = m + half * (t + 1 / t)
            return function(u) * ((b1 * u + b0) / (((a2 * u + a1) * u + a0) * t))

        return mp.quad(integrand, [0, 1]) + (function(self.radius) if self.has_atom else 0)

    def factor(self, z):
        return mp.exp(self.integrate(lambda u: mp.log(u / (u - z))))


def mpmath_mixture(parameters, n, working):
    mp.dps = working
    tau = Thorin(parameters)
    moments = [tau.integrate(lambda u, k=k: (tau.radius / u) ** k) for k in range(1, 2 * n)]
    series = [mpf(1)]
    for k in range(1, 2 * n):
        series.append(mp.fdot(moments[:k], series[::-1]) / k)
    above, below = (p[::-1] for p in mpmath.pade(series, n - 1, n))
    # The iteration needs all the bits, but it may stop once the digits asked for stand still.
    bits = mp.prec
    with mp.workdps(36):
        roots = mp.polyroots(below, maxsteps=100 * n, extraprec=max(bits - mp.prec, 10))
    roots = sorted(root.real for root in roots)
    weights = [-mp.polyval(above, x) / (x * mp.polyval(below, x, True)[1]) for x in roots]
    return [*(tau.radius * x for x in roots), *weights]


def flint_mixture(given, n, working):
    """`given` is the radius R and the series of φ⁺(Rz), as mantissas and exponents."""
    flint.ctx.dps = working
    radius, *series = ((+flint.arb(x)).mid() for x in given)
    hankel = flint.arb_mat([series[i : i + n] for i in range(n)])
    # Without error bounds, which would cost the peer twice the precision.
    solution = hankel.solve(flint.arb_mat([[-x] for x in series[n:]]), algorithm="approx")
    below = flint.acb_poly([1, *(x.mid() for x in solution.entries()[::-1])])
    above = flint.acb_poly((below * flint.acb_poly(series[:n])).coeffs()[:n])
    roots = sorted(x.real.mid() for x in below.roots(tol=1e-33, maxprec=8 * flint.ctx.prec))
    slope = below.derivative()
    weights = [(-above(x) / (x * slope(x))).real for x in roots]
    return [_binary(x) for x in (*(radius * x for x in roots), *weights)]


def _binary(x):
    return tuple(map(int, x.mid().man_exp()))


def sympy_cumulants(parameters, order, _working):
    theta, sigma, kappa, mu, q = as_sympy(parameters)
    z = sympy.Symbol("z")
    psi = (1 - sympy.sqrt(1 - 2 * kappa * theta * z - kappa * sigma**2 * z**2)) / kappa + mu * z
    series = sympy.series(-sympy.log(1 - psi / q), z, 0, order + 1).removeO()
    return [series.coeff(z, k) * sympy.factorial(k) for k in range(1, order + 1)]


def mpmath_factor(parameters, _digits, working):
    mp.dps = working
    return [Thorin(parameters).factor(FACTOR_POINT)]


def mpmath_cdf(parameters, points, working):
    # `invertlaplace` raises the precision for the transform, so the constants get more too.
    with mp.workdps(2 * working + 10):
        tau = Thorin(parameters)
    mp.dps = working
    sample = [mpf(x.numerator) / x.denominator for x in cdf_points(points)[CDF_SAMPLE]]
    return [mp.invertlaplace(lambda s: tau.factor(-s) / s, x) for x in sample]


def _angles(parameters):
    """The eight arguments of K in log φ⁺, each turned into the upper half-plane, with its sign."""
    theta, sigma, kappa, mu, q = (mpf(x.evalf(mp.dps)) for x in as_sympy(parameters))
    m, h = -theta / sigma**2, mp.sqrt(theta**2 + sigma**2 / kappa) / sigma**2
    xi = (q * kappa - 1 - kappa * mu * m) / (h * mp.sqrt(kappa * sigma**2 + (kappa * mu) ** 2))
    offsets = [s * mp.acos(xi) - mp.pi / 2 - mp.atan(mu * mp.sqrt(kappa) / sigma) for s in (1, -1)]
    terms = [
        (end * side, mp.acos((m - z) / h) - side * a)
        for end, z in ((1, 0), (-1, FACTOR_POINT))
        for a in offsets
        for side in (1, -1)
    ]
    return [(sign, y) if y.imag >= 0 else (-sign, -y) for sign, y in terms]


def dilogarithm_arguments(parameters, digits):
    with mp.workdps(digits + 50):
        turns = [mp.expj(y) for _, y in _angles(parameters)]
        return [(binary(x.real), binary(x.imag)) for x in turns]


def binary(x):
    """An mpf as a signed mantissa and an exponent, which python-flint reads without rounding."""
    negative, mantissa, exponent, _ = x._mpf_
    return int(-mantissa if negative else mantissa), int(exponent)


def flint_dilogarithms(given, _digits, working):
    flint.ctx.dps = working
    values = [(+flint.acb(flint.arb(real), flint.arb(imag))).polylog(2) for real, imag in given]
    return [(_binary(x.real), _binary(x.imag)) for x in values]


def factor_from_dilogarithms(parameters, dilogarithms):
    """The rest of the closed form, which the peer is not charged for."""
    total = 0
    for (sign, y), (real, imag) in zip(_angles(parameters), dilogarithms, strict=True):
        dilogarithm = mp.mpc(mpf(real), mpf(imag))
        total += sign * (y * mp.log(1 - mp.expj(y)) - 1j * (dilogarithm - mp.pi**2 / 6 + y**2 / 4))
    return [mp.exp(total / (2 * mp.pi)).real]
