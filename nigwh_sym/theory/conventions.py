"""Between (θ, σ, κ, μ) and the parameters of other tools, exactly."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr, Symbol, factor, powdenest, sqrt

from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import ratio, square_root, tidy
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.bulk import members
from nigwh_sym.reading.parameters import sign_of
from nigwh_sym.reading.scalars import Given

Parameters = tuple[Expr, Expr, Expr, Expr]  # θ, σ, κ and μ

_SCIPY_NAMES = ("a", "b", "loc", "scale")
_OTHER_CALLS = {
    "from_alpha_beta": ("alpha", "beta", "delta", "mu"),
    "from_scipy": _SCIPY_NAMES,
    "from_moments": ("mean", "variance", "skewness", "excess_kurtosis"),
    "from_ghyp": ("alpha_bar", "mu", "sigma", "gamma"),
    "from_rugarch": ("mu", "sigma", "skew", "shape"),
}


class Shape(NamedTuple):
    """α, β and δ of ψ(z) = δ·(γ − √(α² − (β + z)²)) + μz."""

    alpha: Expr
    beta: Expr
    delta: Expr

    @property
    def gamma(self) -> Expr:
        """γ = √(α² − β²)."""
        return square_root(self.alpha**2 - self.beta**2)

    def parameters(self, mu: Expr) -> Parameters:
        _, beta, delta = self
        gamma = self.gamma
        variance = ratio(delta, gamma)
        return beta * variance, square_root(variance), ratio(variance, delta**2), mu


@lru_cache(256)
def shape_of(theta: Expr, sigma: Expr, kappa: Expr) -> Shape:
    if letters := shape_in_letters(theta, sigma, kappa):
        return letters
    spread = ratio(sigma**2, kappa)
    # SymPy would merge the fourth roots of long numbers in σ/√κ, and can overflow as it does.
    delta = sigma / square_root(kappa) if spread.free_symbols else square_root(spread)
    alpha = ratio(square_root(theta**2 + spread), sigma**2)
    return Shape(alpha, ratio(theta, sigma**2), tidy(delta))


@lru_cache(256)
def shape_in_letters(theta: Expr, sigma: Expr, kappa: Expr) -> Shape | None:
    """The symbolic α, β and δ that give these very formulas for θ, σ and κ, if there are any.

    They are read off the formulas, and not remembered, so that equal processes have equal results.
    """
    if not kappa.free_symbols or not sigma.free_symbols:
        return None
    beta = theta / sigma**2
    alpha, delta = map(_plain_root, (beta**2 + 1 / (kappa * sigma**2), sigma**2 / kappa))
    if alpha is None or delta is None:
        return None
    shape = Shape(alpha, beta, delta)
    return shape if shape.parameters(theta)[:3] == (theta, sigma, kappa) else None


def _plain_root(square: Expr) -> Expr | None:
    """The root of a perfect square that is positive where its symbols are."""
    root = powdenest(sqrt(factor(square)), force=True)
    if not root.free_symbols:
        return tidy(root)
    return root if _sign_for_positive_symbols(root) == 1 else None


def _sign_for_positive_symbols(x: Expr) -> int | None:
    symbols: list[Symbol] = sorted(x.free_symbols, key=str)
    return sign_of(x, tuple(s for s in symbols if not s.is_nonpositive))


def check_shape(alpha: Expr, beta: Expr, first: str = "alpha", second: str = "beta") -> None:
    if {sign_of(alpha), sign_of(alpha - beta), sign_of(alpha + beta)} & {0, -1}:
        raise InputError(
            f"{first} = {brief(alpha)} and {second} = {brief(beta)} are out of range. "
            f"The condition is {first} > 0 and |{second}| < {first}.",
            argument=first if sign_of(alpha) in (0, -1) else second,
        )
    if _sign_for_positive_symbols(alpha) == -1:
        raise InputError(
            f"{first} = {brief(alpha)} must be positive, and its symbols are taken to be. "
            "Declare a negative symbol with negative=True.",
            argument=first,
        )


def of_moments(mean: Expr, variance: Expr, skewness: Expr, excess_kurtosis: Expr) -> Parameters:
    kappa = excess_kurtosis / 3 - 4 * skewness**2 / 9
    room = excess_kurtosis / 3 - 5 * skewness**2 / 9
    if sign_of(room) in (0, -1):
        raise InputError(
            f"No NIG law has skewness = {brief(skewness)} and excess_kurtosis = "
            f"{brief(excess_kurtosis)}. The condition is 3·excess_kurtosis > 5·skewness².",
            argument="excess_kurtosis",
        )
    theta = skewness * square_root(variance) / (3 * kappa)
    return theta, square_root(variance * room / kappa), kappa, mean - theta


def of_rugarch(mu: Expr, sigma: Expr, skew: Expr, shape: Expr) -> Parameters:
    if sign_of(1 - skew**2) in (0, -1):
        raise InputError(
            f"skew = {brief(skew)} is out of range. Give −1 < skew < 1.", argument="skew"
        )
    theta = sigma * skew * square_root(shape)
    return theta, sigma * square_root(1 - skew**2), 1 / shape, mu - theta


def scipy_arguments(law: object) -> tuple[Given, ...] | None:
    """a, b, loc and scale of a frozen `norminvgauss` or of a fit. None for anything else."""
    if hasattr(law, "dist") and hasattr(law, "args") and hasattr(law, "kwds"):
        if (name := getattr(law.dist, "name", None)) != "norminvgauss":
            raise InputError(
                f"This is a frozen {name}, and not a frozen norminvgauss.", argument="a"
            )
        named = dict(zip(_SCIPY_NAMES, law.args, strict=False))
        named = {"loc": 0, "scale": 1, **named, **law.kwds}
        return tuple(named[name] for name in _SCIPY_NAMES)
    values = members(getattr(law, "params", law))  # `scipy.stats.fit` keeps its tuple there
    if values is not None and not 2 <= len(values) <= 4:
        raise InputError(
            f"A fit is (a, b, loc, scale), and this has {len(values)} members. For data, "
            "give scipy.stats.norminvgauss.fit(data).",
            argument="a",
        )
    return None if values is None else tuple(values)


def misuse(positional: Sequence[object], names: Collection[str]) -> str:
    """What to write instead of a call of NIG with these arguments."""
    usage = "NIG(theta=…, sigma=…, kappa=…, mu=0)"
    if positional:
        return (
            f"NIG takes its parameters by name, since tools order them differently. Write {usage}, "
            "or NIG.from_alpha_beta(alpha, beta, delta, mu), or NIG.from_scipy(a, b, loc, scale)."
        )
    unknown = [name for name in names if name not in ("theta", "sigma", "kappa", "mu")]
    if not unknown:
        missing = [name for name in ("theta", "sigma", "kappa") if name not in names]
        return f"NIG needs {' and '.join(missing)}. Write {usage}."
    start = f"NIG has no parameter {unknown[0]}."
    if "nu" in unknown:
        return (
            f"{start} If nu is the variance of the clock, as for variance gamma, it is kappa here. "
            f"Write {usage}."
        )
    call = max(_OTHER_CALLS, key=lambda call: len(set(unknown) & set(_OTHER_CALLS[call])))
    if set(unknown).isdisjoint(_OTHER_CALLS[call]):
        return f"{start} Write {usage}."
    return f"{start} Write NIG.{call}({', '.join(f'{x}=…' for x in _OTHER_CALLS[call])})."
