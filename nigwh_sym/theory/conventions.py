"""Between (θ, σ, κ, μ) and the parameters of other tools, exactly."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from sympy import Expr, Ge, Gt, Pow, Rel, S, Symbol, factor, ordered, powdenest, sqrt

from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import ratio, square_root, tidy
from nigwh_sym.errors import InputError
from nigwh_sym.reading.parameters import sign_of

Parameters = tuple[Expr, Expr, Expr, Expr]  # θ, σ, κ and μ


class Shape(NamedTuple):
    """α, β and δ of ψ(z) = δ·(γ − √(α² − (β + z)²)) + μz."""

    alpha: Expr
    beta: Expr
    delta: Expr

    @property
    def gamma(self) -> Expr:
        """γ = √(α² − β²)."""
        return square_root(self.alpha**2 - self.beta**2)

    def zetas(self, mu: Expr, q: Expr) -> tuple[Expr, Expr]:
        """ζ and ζ̂, which solve δ²·(α² − (β + z)²) = (δγ + μz − q)²."""
        alpha, beta, delta = self
        excess, norm = q - delta * self.gamma + mu * beta, delta**2 + mu**2
        root = delta * square_root(alpha**2 * norm - excess**2)
        return (mu * excess + root) / norm - beta, (mu * excess - root) / norm - beta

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


def domain(theta: Expr, sigma: Expr, kappa: Expr, mu: Expr) -> tuple[Rel, ...]:
    """The conditions on the symbols under which the parameters are real and in range."""
    if letters := shape_in_letters(theta, sigma, kappa):
        alpha, beta, delta = letters
        positive, rooted = [alpha, alpha - beta, alpha + beta, delta], [*letters, mu]
        known = {alpha**2 - beta**2}
    else:
        positive = [x**2 if x.is_Pow and x.exp is S.Half else x for x in (sigma, kappa)]
        rooted, known = [theta, sigma, kappa, mu], set(positive)
    roots = {x for parameter in rooted for x in parameter.atoms(Pow) if not x.exp.is_Integer}
    radicands = ordered({root.base for root in roots} - known)
    relations = [Gt(x, 0, evaluate=False) for x in positive if sign_of(x) is None]
    relations += [Ge(x, 0, evaluate=False) for x in radicands if sign_of(x) is None]
    return tuple(dict.fromkeys(relations))
