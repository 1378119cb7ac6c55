"""The same mathematics in plain mpmath, by quadrature, from ψ alone and none of the package.

Across its cut, (log φ⁺)′ jumps as ψ′/(q − ψ) does, because φ⁻ is analytic there. That gives the
Thorin measure with no algebra at all.
"""

from functools import cache, cached_property

import mpmath
import sympy


def context(digits):
    """An mpmath context of our own, so that the global precision stays as it is."""
    mp = mpmath.MPContext()
    mp.dps = digits
    return mp


def number(mp, value):
    real, imag = sympy.N(sympy.sympify(value, rational=True), mp.dps + 20, maxn=2000).as_real_imag()
    return mp.mpc(str(real), str(imag)) if imag else mp.mpf(str(real))


def in_mpmath(expr, digits, **symbols):
    """A plain SymPy expression, with each function replaced by mpmath's namesake."""
    mp = context(digits)

    @cache
    def value(part):
        if part.is_Rational:
            return mp.mpf(part.p) / part.q
        if part.is_Atom:
            return {"pi": +mp.pi, "E": +mp.e, "I": mp.j, **symbols}[str(part)]
        args, name = [value(arg) for arg in part.args], part.func.__name__
        if name in ("Add", "Mul"):
            return mp.fsum(args) if name == "Add" else mp.fprod(args)
        if name == "lerchphi":  # mpmath's own is a quadrature
            return mp.polylog(args[1], args[0]) / args[0]
        return getattr(mp, {"Pow": "power", "Abs": "fabs"}.get(name, name))(*args)

    return value(expr)


class Oracle:
    """The supremum (or with `side="neg_infimum"`, the other extremum) of one process."""

    def __init__(self, parameters, side="supremum", digits=40):
        mp = self.mp = context(digits)
        names = ("theta", "sigma", "kappa", "mu", "q")
        self.theta, self.sigma, self.kappa, self.mu, self.q = (
            number(mp, parameters.get(name, 0)) for name in names
        )
        if side == "neg_infimum":
            self.theta, self.mu = -self.theta, -self.mu
        self.h = mp.sqrt(self.theta**2 + self.sigma**2 / self.kappa) / self.sigma**2
        self.rho = self.h - self.theta / self.sigma**2

    def psi(self, z):
        square = 1 - 2 * self.kappa * self.theta * z - self.kappa * (self.sigma * z) ** 2
        return (1 - self.mp.sqrt(square)) / self.kappa + self.mu * z

    @cached_property
    def atom(self):
        """The place and the mass of the atom of τ. A boundary is recognised by a tolerance."""
        mp, gap = self.mp, self.q - 1 / self.kappa - self.mu * self.rho
        if abs(gap) < 1000 * mp.eps:
            return self.rho, mp.mpf(1) / 2
        if gap > 0:
            return self.rho, 0
        low, high = mp.zero, self.rho
        for _ in range(2 * mp.prec):
            middle = (low + high) / 2
            low, high = (middle, high) if mp.re(self.psi(middle)) < self.q else (low, middle)
        return low, 1

    def density(self, t):
        """The density of τ at ρ + t."""
        mp, u = self.mp, self.rho + t
        root = -1j * self.sigma * mp.sqrt(self.kappa * t * (t + 2 * self.h))  # √p(u + i0)
        slope = (self.theta + self.sigma**2 * u) / root + self.mu
        gap = self.q - 1 / self.kappa - self.mu * self.rho if self.atom[1] != 0.5 else 0
        return mp.im(slope / (gap - self.mu * t + root / self.kappa)) / mp.pi

    def integral(self, function, depth=0):
        """∫ function dτ, in the variable log(u − ρ). Features lie within e^±depth of ρ's scale."""
        mp, (place, mass) = self.mp, self.atom

        def integrand(s):
            t = self.rho * mp.exp(s)
            return function(self.rho + t) * self.density(t) * t

        reach = [3 * j for j in range(1, depth // 3 + 3)]
        while reach[-1] < 1.5 * mp.prec + depth:
            reach.append(2 * reach[-1] - depth)
        spread = mp.quad(
            integrand, [*(-s for s in reach[::-1]), 0, *reach], method="gauss-legendre"
        )
        return spread + (mass * function(place) if mass else 0)

    def moment(self, k, depth=0):
        radius = self.atom[0]  # mpmath's error is absolute, so the integrand is scaled
        return self.integral(lambda u: (radius / u) ** k, depth) / radius**k

    def cgf(self, z, depth=0):
        z = number(self.mp, z)
        return self.integral(lambda u: -self.mp.log1p(-z / u), depth)
