"""The normal inverse Gaussian process."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sympy import Abs, Expr, S, pi

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root, tidy
from nigwh_sym.errors import InputError
from nigwh_sym.laws.moments import read_order
from nigwh_sym.quantities.bessel import tilted_bessel
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.quantities.points import read_complex, read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.parameters import read_positive, sign_of
from nigwh_sym.reading.scalars import Given, read_parameter
from nigwh_sym.theory.cumulants import cumulant


@dataclass(frozen=True, init=False, repr=False)
class NIG(Displayed):
    """Brownian motion with drift θ and volatility σ, run on an inverse Gaussian clock of mean 1
    and variance κ per unit of time, plus the drift μ.

    >>> X = NIG(theta=-1, sigma=1, kappa=16, mu="7/32")
    >>> X.rho, X.cumulant(2)
    (1 + sqrt(17)/4, 17)
    """

    theta: Expr
    sigma: Expr
    kappa: Expr
    mu: Expr

    def __init__(self, *, theta: Given, sigma: Given, kappa: Given, mu: Given = 0) -> None:
        self._set(theta, sigma, kappa, mu, limited=True)

    def _set(self, theta: Given, sigma: Given, kappa: Given, mu: Given, *, limited: bool) -> None:
        object.__setattr__(self, "theta", read_parameter(theta, "theta", limited=limited))
        object.__setattr__(self, "sigma", read_positive(sigma, "sigma", limited=limited))
        object.__setattr__(self, "kappa", read_positive(kappa, "kappa", limited=limited))
        object.__setattr__(self, "mu", read_parameter(mu, "mu", limited=limited))

    @classmethod
    def from_alpha_beta(cls, alpha: Given, beta: Given, delta: Given, mu: Given = 0) -> NIG:
        """The process with ψ(z) = δ·(√(α² − β²) − √(α² − (β + z)²)) + μz.

        >>> NIG.from_alpha_beta(5, 3, 1)
        NIG(theta=3/4, sigma=1/2, kappa=1/4, mu=0)
        """
        alpha, beta = _read_shape(alpha, beta, "alpha", "beta")
        return cls._of_shape(alpha, beta, read_positive(delta, "delta"), read_parameter(mu, "mu"))

    @classmethod
    def from_scipy(cls, a: Given, b: Given, loc: Given = 0, scale: Given = 1) -> NIG:
        """The process whose law at time 1 is `scipy.stats.norminvgauss(a, b, loc, scale)`."""
        (a, b), delta = _read_shape(a, b, "a", "b"), read_positive(scale, "scale")
        return cls._of_shape(a / delta, b / delta, delta, read_parameter(loc, "loc"))

    @classmethod
    def _of_shape(cls, alpha: Expr, beta: Expr, delta: Expr, mu: Expr) -> NIG:
        g = square_root(alpha**2 - beta**2)
        return derived_process(beta * delta / g, square_root(delta / g), 1 / (delta * g), mu)

    def __repr__(self) -> str:
        return f"NIG({arguments_text(self)})"

    @property
    def parameters(self) -> tuple[Expr, Expr, Expr, Expr]:
        """θ, σ, κ and μ."""
        return self.theta, self.sigma, self.kappa, self.mu

    @property
    def mirror(self) -> NIG:
        """The process −X."""
        return derived_process(-self.theta, self.sigma, self.kappa, -self.mu)

    @property
    def alpha(self) -> Expr:
        """α = √(θ² + σ²/κ)/σ²."""
        return tidy(square_root(self.theta**2 + self.sigma**2 / self.kappa) / self.sigma**2)

    @property
    def beta(self) -> Expr:
        """β = θ/σ²."""
        return tidy(self.theta / self.sigma**2)

    @property
    def delta(self) -> Expr:
        """δ = σ/√κ."""
        return tidy(self.sigma / square_root(self.kappa))

    @property
    def rho(self) -> Expr:
        """ρ = α − β, the right end of the strip in which E[e^(zX)] exists."""
        return guarded(self.alpha - self.beta)

    @property
    def rho_hat(self) -> Expr:
        """ρ̂ = −α − β, the left end of that strip."""
        return guarded(-self.alpha - self.beta)

    def laplace_exponent(self, z: Given) -> Expr:
        """ψ(z) = (1 − √(1 − 2κθz − κσ²z²))/κ + μz, off the cuts (−∞, ρ̂) and (ρ, ∞).

        >>> NIG(theta=0, sigma=1, kappa=1).laplace_exponent("3/5")
        1/5
        """
        z, _, is_real = read_complex(z)
        p = radicand(self, z)
        if is_real and not p.free_symbols and sign(p) < 0:
            raise InputError(
                f"z = {brief(z)} is on a branch cut of ψ. Give a complex z, or a real one between "
                f"{brief(self.rho_hat)} and {brief(self.rho)}."
            )
        return guarded((1 - square_root(p)) / self.kappa + self.mu * z)

    def cumulant(self, k: int) -> Expr:
        """The k-th cumulant of X₁, which is ψ⁽ᵏ⁾(0)."""
        return guarded(cumulant(self.parameters, read_order(k)))

    def pdf(self, x: Given, t: Given = 1) -> Expr:
        """The density of X_t: αδt·K₁(αs)·e^(t/κ + βy)/(πs), with y = x − μt, s = √(δ²t² + y²)."""
        (x, _), (t, side) = read_real(x, "x"), read_real(t, "t")
        if side in (0, -1) or t is S.Infinity:
            raise InputError(f"t = {brief(t)} is out of range. Give a finite t > 0.")
        if x.is_infinite:
            return S.Zero
        alpha, scale, y = self.alpha, self.delta * t, x - self.mu * t
        s = square_root(scale**2 + y**2)
        bessel = tilted_bessel(t / self.kappa + self.beta * y, alpha * s)
        return guarded(alpha * scale * bessel / (pi * s))

    def levy_density(self, x: Given) -> Expr:
        """The density of the jumps: αδ·K₁(α|x|)·e^(βx)/(π|x|)."""
        x, side = read_real(x, "x")
        if side == 0 or x.is_infinite:
            return S.Infinity if side == 0 else S.Zero
        alpha, size = self.alpha, Abs(x) if side is None else side * x
        bessel = tilted_bessel(self.beta * x, alpha * size)
        return guarded(alpha * self.delta * bessel / (pi * size))

    def risk_neutral(self, rate: Given, dividend: Given = 0) -> NIG:
        """The same process with the drift μ that makes ψ(1) = rate − dividend.

        >>> NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1%").mu
        -99/100 + sqrt(47)/4
        """
        growth = read_parameter(rate, "rate") - read_parameter(dividend, "dividend")
        p = radicand(self, S.One)
        if sign_of(p) == -1:
            raise InputError(
                f"No drift is risk neutral: E[exp(X)] is infinite, because ρ = {brief(self.rho)} "
                "is less than 1. It takes κ·(2θ + σ²) ≤ 1."
            )
        drift = growth - (1 - square_root(p)) / self.kappa
        return derived_process(self.theta, self.sigma, self.kappa, drift)


def derived_process(theta: Expr, sigma: Expr, kappa: Expr, mu: Expr) -> NIG:
    """A process from computed parameters, which may be longer than the limit on inputs."""
    process = object.__new__(NIG)
    process._set(theta, sigma, kappa, mu, limited=False)
    return process


def radicand(X: NIG, z: Expr) -> Expr:
    """p(z) = 1 − 2κθz − κσ²z², which stands under the root of ψ."""
    return 1 - 2 * X.kappa * X.theta * z - X.kappa * X.sigma**2 * z**2


def arguments_text(X: NIG) -> str:
    pairs = zip(("theta", "sigma", "kappa", "mu"), X.parameters, strict=True)
    return ", ".join(f"{name}={brief(value, 40)}" for name, value in pairs)


def read_process(process: Any) -> NIG:
    if not isinstance(process, NIG):
        raise InputError(f"X = {brief(process)} is not a process. Make one with NIG(...).")
    return process


def _read_shape(alpha: Given, beta: Given, first: str, second: str) -> tuple[Expr, Expr]:
    alpha, beta = read_parameter(alpha, first), read_parameter(beta, second)
    if {sign_of(alpha), sign_of(alpha - beta), sign_of(alpha + beta)} & {0, -1}:
        raise InputError(
            f"{first} = {brief(alpha)} and {second} = {brief(beta)} are out of range. "
            f"The condition is {first} > 0 and |{second}| < {first}."
        )
    return alpha, beta
