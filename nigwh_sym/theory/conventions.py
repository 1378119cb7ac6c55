"""Between (θ, σ, κ, μ) and the parameters of other tools, exactly."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from sympy import Expr, Symbol, factor, powdenest, sqrt

from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root, tidy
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

    def parameters(self, mu: Expr) -> Parameters:
        _, beta, delta = self
        gamma = self.gamma
        return beta * delta / gamma, square_root(delta / gamma), 1 / (delta * gamma), mu


@lru_cache(256)
def shape_of(theta: Expr, sigma: Expr, kappa: Expr) -> Shape:
    return shape_in_letters(theta, sigma, kappa) or Shape(
        tidy(square_root(theta**2 + sigma**2 / kappa) / sigma**2),
        tidy(theta / sigma**2),
        tidy(sigma / square_root(kappa)),
    )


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
            f"The condition is {first} > 0 and |{second}| < {first}."
        )
    if _sign_for_positive_symbols(alpha) == -1:
        raise InputError(
            f"{first} = {brief(alpha)} must be positive, and its symbols are taken to be. "
            "Declare a negative symbol with negative=True."
        )
