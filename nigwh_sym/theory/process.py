"""The normal inverse Gaussian process."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from sympy import Abs, Expr, Gt, Rel, S, besselk, exp, log, pi

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.node import Hypotheses
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root, tidy
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.evaluation import amount, sign
from nigwh_sym.quantities.points import read_complex, read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.sequences import Term
from nigwh_sym.quantities.twins import has_long_radicand, twin
from nigwh_sym.reading.parameters import read_positive, sign_of
from nigwh_sym.reading.scalars import Given, read_parameter
from nigwh_sym.theory import conventions
from nigwh_sym.theory.conventions import Parameters, Shape, check_shape, shape_in_letters, shape_of
from nigwh_sym.theory.cumulants import cumulant
from nigwh_sym.theory.foreign import CallError, explaining, frozen_scipy_law, scipy_arguments
from nigwh_sym.theory.origin import Argument, Origin, read_arguments

if TYPE_CHECKING:
    from scipy.stats.distributions import rv_frozen

    from nigwh_sym.theory.marginal import Marginal


_NAMES = ("theta", "sigma", "kappa", "mu")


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

    @explaining
    def __init__(self, *, theta: Given, sigma: Given, kappa: Given, mu: Given = 0) -> None:
        self._set(theta, sigma, kappa, mu, limited=True)
        given = theta, sigma, kappa, mu
        _remember(self, Origin("NIG", tuple(map(Argument.of, _NAMES, self.parameters, given))))

    def _set(self, theta: Given, sigma: Given, kappa: Given, mu: Given, *, limited: bool) -> None:
        self._hold(
            read_parameter(theta, "theta", limited=limited),
            read_positive(sigma, "sigma", limited=limited),
            read_positive(kappa, "kappa", limited=limited),
            read_parameter(mu, "mu", limited=limited),
        )

    def _hold(self, *parameters: Expr) -> None:
        # A twin only where `lambdify` needs one: all that is computed from it is a twin too.
        held = (twin(x) if x.free_symbols and has_long_radicand(x) else x for x in parameters)
        vars(self).update(zip(_NAMES, held, strict=True))

    @classmethod
    def from_alpha_beta(cls, alpha: Given, beta: Given, delta: Given, mu: Given = 0) -> NIG:
        """The process with ψ(z) = δ·(√(α² − β²) − √(α² − (β + z)²)) + μz.

        >>> NIG.from_alpha_beta(5, 3, 1)
        NIG(theta=3/4, sigma=1/2, kappa=1/4, mu=0)
        """
        given = read_arguments(alpha=alpha, beta=beta, delta=delta, mu=mu)
        alpha, beta, delta, mu = (x.value for x in given)
        check_shape(alpha, beta)
        return _made("from_alpha_beta", given, Shape(alpha, beta, delta).parameters(mu))

    @classmethod
    def from_scipy(
        cls, a: Given | rv_frozen, b: Given | None = None, loc: Given = 0, scale: Given = 1
    ) -> NIG:
        """The process whose law at time 1 is `scipy.stats.norminvgauss(a, b, loc, scale)`.

        It also takes that frozen law alone, or the tuple that `norminvgauss.fit` returns.
        """
        if (fit := scipy_arguments(a)) and (b, loc, scale) == (None, 0, 1):
            return cls.from_scipy(*fit)
        if fit or b is None:
            raise CallError(
                "from_scipy takes a, b, loc and scale, or else a frozen norminvgauss or the "
                "tuple of a fit alone.",
                argument="b",
            )
        given = read_arguments(a=a, b=b, loc=loc, scale=scale)
        a, b, loc, scale = (x.value for x in given)
        check_shape(a, b, "a", "b")
        return _made("from_scipy", given, Shape(a / scale, b / scale, scale).parameters(loc))

    @classmethod
    def from_moments(
        cls, mean: Given, variance: Given, skewness: Given, excess_kurtosis: Given
    ) -> NIG:
        """The process with these moments at time 1. They need 3·excess_kurtosis > 5·skewness².

        >>> NIG.from_moments(0, 4, 0, 3)
        NIG(theta=0, sigma=2, kappa=1, mu=0)
        """
        given = read_arguments(
            mean=mean, variance=variance, skewness=skewness, excess_kurtosis=excess_kurtosis
        )
        return _made("from_moments", given, conventions.of_moments(*(x.value for x in given)))

    @classmethod
    def from_ghyp(cls, alpha_bar: Given, mu: Given, sigma: Given, gamma: Given) -> NIG:
        """The process whose law at time 1 is `NIG(alpha.bar, mu, sigma, gamma)` of R's ghyp."""
        given = read_arguments(alpha_bar=alpha_bar, mu=mu, sigma=sigma, gamma=gamma)
        alpha_bar, mu, sigma, gamma = (x.value for x in given)
        return _made("from_ghyp", given, (gamma, sigma, 1 / alpha_bar, mu))

    @classmethod
    def from_rugarch(cls, mu: Given, sigma: Given, skew: Given, shape: Given) -> NIG:
        """The "nig" law of R's rugarch at time 1, with the mean mu and the deviation sigma."""
        given = read_arguments(mu=mu, sigma=sigma, skew=skew, shape=shape)
        return _made("from_rugarch", given, conventions.of_rugarch(*(x.value for x in given)))

    def to_scipy(self, t: Given = 1) -> rv_frozen:
        """The law of X_t as a frozen `scipy.stats.norminvgauss`, rounded to floats."""
        (alpha, beta, delta), t = shape(self), read_time(t)
        return frozen_scipy_law(alpha * delta * t, beta * delta * t, self.mu * t, delta * t)

    def __repr__(self) -> str:
        return f"NIG({arguments_text(self)})"

    @property
    def parameters(self) -> tuple[Expr, Expr, Expr, Expr]:
        """θ, σ, κ and μ."""
        return self.theta, self.sigma, self.kappa, self.mu

    def hypotheses(self) -> Hypotheses:
        """What `prove` assumes when it is `given` this process."""
        symbols = frozenset().union(*(x.free_symbols for x in self.parameters))
        return Hypotheses(symbols, domain_of(self))

    @property
    def mirror(self) -> NIG:
        """The process −X."""
        return assembled(-self.theta, self.sigma, self.kappa, -self.mu)

    @property
    def alpha(self) -> Expr:
        """α = √(θ² + σ²/κ)/σ²."""
        return shape(self).alpha

    @property
    def beta(self) -> Expr:
        """β = θ/σ²."""
        return shape(self).beta

    @property
    def delta(self) -> Expr:
        """δ = σ/√κ."""
        return shape(self).delta

    @property
    def rho(self) -> Expr:
        """ρ = α − β, the right end of the strip in which E[e^(zX)] exists."""
        return guarded(self.alpha - self.beta)

    @property
    def rho_hat(self) -> Expr:
        """ρ̂ = −α − β, the left end of that strip."""
        return guarded(-self.alpha - self.beta)

    @pointwise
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
                f"{amount(self.rho_hat)} and {amount(self.rho)}."
            )
        return guarded(_jump_exponent(self, z) + self.mu * z)

    def cumulant(self, k: Given) -> Expr:
        """The k-th cumulant of X₁, which is ψ⁽ᵏ⁾(0)."""
        return ProcessCumulant(*self.parameters, k)

    @pointwise
    def pdf(self, x: Given, t: Given = 1) -> Expr:
        """The density of X_t: αδt·K₁(αs)·e^(t/κ + βy)/(πs), with y = x − μt, s = √(δ²t² + y²)."""
        (x, _), t = read_real(x, "x"), read_time(t)
        if x.is_infinite:
            return S.Zero
        alpha, scale, y = self.alpha, self.delta * t, x - self.mu * t
        s = square_root(scale**2 + y**2)
        bessel = exp(t / self.kappa + self.beta * y) * besselk(1, alpha * s, evaluate=False)
        return guarded(alpha * scale * bessel / (pi * s))

    @pointwise
    def levy_density(self, x: Given) -> Expr:
        """The density of the jumps: αδ·K₁(α|x|)·e^(βx)/(π|x|)."""
        x, side = read_real(x, "x")
        if side == 0 or x.is_infinite:
            return S.Infinity if side == 0 else S.Zero
        alpha, size = self.alpha, Abs(x) if side is None else side * x
        bessel = exp(self.beta * x) * besselk(1, alpha * size, evaluate=False)
        return guarded(alpha * self.delta * bessel / (pi * size))

    def at(self, t: Given) -> Marginal:
        """The law of X_t, for t > 0."""
        from nigwh_sym.theory.marginal import Marginal  # which builds on this module

        law = Marginal(*self.parameters, read_time(t))
        object.__setattr__(law, "process", self)  # an equal one, which knows how it was given
        return law

    def esscher(self, h: Given) -> NIG:
        """The process under the measure e^(hX_t − tψ(h))·P, which has β + h for β.

        >>> NIG.from_alpha_beta(5, 1, 1).esscher(2) == NIG.from_alpha_beta(5, 3, 1)
        True
        """
        h = read_parameter(h, "h")
        if sign_of(p := radicand(self, h)) in (0, -1):
            raise InputError(
                f"h = {brief(h)} is outside the strip. The condition is |β + h| < α, that is, "
                f"{amount(self.rho_hat)} < h < {amount(self.rho)}.",
                argument="h",
            )
        if p.is_number or shape_in_letters(self.theta, self.sigma, self.kappa):
            return _of_shape(shape(self)._replace(beta=self.beta + h), self.mu)
        root = square_root(p)
        theta, sigma = (self.theta + h * self.sigma**2) / root, square_root(self.sigma**2 / root)
        return derived_process(theta, sigma, self.kappa / root, self.mu)

    def scaled(self, space: Given = 1, time: Given = 1) -> NIG:
        """The process space·X_(time·t). A negative `space` mirrors it.

        >>> NIG(theta=-1, sigma=1, kappa=16).scaled(space=-2, time=4)
        NIG(theta=8, sigma=4, kappa=4, mu=0)
        """
        c, time = (x.value for x in read_arguments(space=space, time=time))
        if (side := sign_of(c)) == 0:
            raise InputError("space = 0 leaves no process. Give space ≠ 0.", argument="space")
        size = side * c if side else Abs(c) if c.is_extended_real else square_root(c**2)
        is_number = all(x.is_number for x in (*self.parameters[:3], c, time))
        if side and (is_number or shape_in_letters(self.theta, self.sigma, self.kappa)):
            image = Shape(self.alpha / size, self.beta / c, self.delta * size * time)
            drift = c * time * self.mu
            return _of_shape(image, drift if (c * time).is_Rational else tidy(drift))
        sigma = size * square_root(time) * self.sigma
        return derived_process(c * time * self.theta, sigma, self.kappa / time, c * time * self.mu)

    def risk_neutral(self, rate: Given, dividend: Given = 0) -> NIG:
        """The same process with the drift μ that makes ψ(1) = rate − dividend.

        >>> NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1%").mu
        -99/100 + sqrt(47)/4
        """
        given = read_arguments(rate=rate, dividend=dividend)
        if sign_of(radicand(self, S.One)) == -1:
            raise InputError(
                f"No drift is risk neutral: E[exp(X)] is infinite, because ρ = {amount(self.rho)} "
                "is less than 1. It takes κ·(2θ + σ²) ≤ 1."
            )
        drift = given[0].value - given[1].value - _jump_exponent(self, S.One)
        process = assembled(*self.parameters[:3], read_parameter(drift, "mu", limited=False))
        return _remember(process, origin_of(self).risk_neutral(*given))


class ProcessCumulant(Term):
    """A cumulant of X₁, given (θ, σ, κ, μ), or of X at an exponential time, given q as well."""

    @classmethod
    def member(cls, owner: Sequence[Expr], k: int) -> Expr:
        return guarded(cumulant(tuple(owner), k))

    @property
    def process(self) -> NIG:
        return derived_process(*self.args[:4])

    @property
    def q(self) -> Expr | None:
        return self.args[4] if len(self.args) > 5 else None

    def hypotheses(self) -> Hypotheses:
        if self.q is None or not self.q.free_symbols:
            return self.process.hypotheses()
        positive = (Gt(self.q, 0, evaluate=False),) * (sign_of(self.q) is None)
        return self.process.hypotheses().joined(
            Hypotheses(frozenset(self.q.free_symbols), positive)
        )

    def generating(self, z: Expr) -> Expr:
        psi = self.process.laplace_exponent(z)
        return psi if self.q is None else log(self.q / (self.q - psi), evaluate=False)

    def names(self, index: str) -> tuple[str, str]:
        plain, typeset = ("X1", "X_{1}") if self.q is None else ("Xq", r"X_{e(q)}")
        return f"kappa_{index}_{plain}", rf"\kappa_{{{index}}}({typeset})"


def derived_process(theta: Expr, sigma: Expr, kappa: Expr, mu: Expr) -> NIG:
    """A process from computed parameters, which may be longer than the limit on inputs."""
    process = object.__new__(NIG)
    process._set(theta, sigma, kappa, mu, limited=False)
    return process


def assembled(*parameters: Expr) -> NIG:
    """A process from parameters that have been read. A second reading could respell their roots."""
    process = object.__new__(NIG)
    process._hold(*parameters)
    return process


def _of_shape(image: Shape, mu: Expr) -> NIG:
    """As `from_alpha_beta` spells it, so that a tilt or a scaling that is undone gives X again."""
    return assembled(*derived_process(*image.parameters(S.Zero)).parameters[:3], mu)


def origin_of(X: NIG) -> Origin:
    """How the process was given. Equal processes may differ in it, so never cache it by X.

    A process that was computed, such as a mirror or a tilt, has its own parameters as its origin:
    α, β and δ where those are plainer than θ, σ and κ.

    >>> origin = origin_of(NIG.from_alpha_beta("12.340", -5.8831, "3/4").risk_neutral("3.67%"))
    >>> origin.constructor, [x.typed for x in origin.arguments], origin.rate.typed
    ('from_alpha_beta', ['12.340', '-5.8831', '3/4'], '3.67%')
    """
    if (origin := vars(X).get("_origin")) is not None:
        return cast(Origin, origin)
    native = X.parameters[:3]
    has_roots = all(x.is_number for x in native) and not all(x.is_Rational for x in native)
    if shape_in_letters(*native) or (has_roots and all(x.is_Rational for x in shape(X))):
        names, values = (*Shape._fields, "mu"), (*shape(X), X.mu)
        return Origin("from_alpha_beta", tuple(map(Argument.of, names, values)))
    return Origin("NIG", tuple(map(Argument.of, _NAMES, X.parameters)))


def domain_of(X: NIG) -> tuple[Rel, ...]:
    """What the process asks of its symbols, beyond their own assumptions and being real.

    >>> from sympy.abc import a, b, d
    >>> domain_of(NIG.from_alpha_beta(a, b, d))
    (a > 0, a - b > 0, a + b > 0, d > 0)
    """
    return conventions.domain(*X.parameters)


def shape(X: NIG) -> Shape:
    """α, β and δ, with γ."""
    return shape_of(X.theta, X.sigma, X.kappa)


def _jump_exponent(X: NIG, z: Expr) -> Expr:
    """ψ(z) − μz, in the letters of the process."""
    if letters := shape_in_letters(X.theta, X.sigma, X.kappa):
        alpha, beta, delta = letters
        return delta * (letters.gamma - square_root(alpha**2 - (beta + z) ** 2))
    return (1 - square_root(radicand(X, z))) / X.kappa


def radicand(X: NIG, z: Expr) -> Expr:
    """p(z) = 1 − 2κθz − κσ²z², which stands under the root of ψ."""
    return 1 - 2 * X.kappa * X.theta * z - X.kappa * X.sigma**2 * z**2


def arguments_text(X: NIG) -> str:
    pairs = zip(_NAMES, X.parameters, strict=True)
    return ", ".join(f"{name}={brief(value, 40)}" for name, value in pairs)


def read_process(process: object) -> NIG:
    if not isinstance(process, NIG):
        raise InputError(f"X = {brief(process)} is not a process. Make one with NIG(...).")
    return process


def read_time(value: Given, name: str = "t", *, or_zero: bool = False) -> Expr:
    t, side = read_real(value, name)
    if side == -1 or (side == 0 and not or_zero) or t is S.Infinity:
        condition = "≥" if or_zero else ">"
        raise InputError(
            f"{name} = {brief(t)} is out of range. Give a finite {name} {condition} 0.",
            argument=name,
        )
    return S.Zero if side == 0 else t


def _made(constructor: str, given: tuple[Argument, ...], parameters: Parameters) -> NIG:
    return _remember(derived_process(*parameters), Origin(constructor, given))


def _remember(X: NIG, origin: Origin) -> NIG:
    """The origin is no field of the class, so equality and the hash do not see it."""
    object.__setattr__(X, "_origin", origin)
    return X
