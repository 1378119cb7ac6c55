"""Pictures of the probability of ruin, and of the value of a perpetual option."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from sympy import Expr, S

from nigwh_sym.algebra.printing import brief
from nigwh_sym.applications.options import PerpetualCall, PerpetualOption
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.errors import InputError
from nigwh_sym.plots.canvas import (
    GREY,
    axes,
    check_axes,
    floats,
    mixture_name,
    reach,
    read_points,
    require_numbers,
    roughly,
    short,
    spaced,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def ruin(
    problem: Ruin,
    n: int | None = None,
    x: Iterable[Any] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """The probability of ruin against the capital `x`, with its leading term for large capital.

    `n` adds the mixture of n exponentials. By default `x` runs until the probability is 1e-4.
    """
    check_axes(ax)
    if not isinstance(problem, Ruin):
        raise InputError(
            f"problem = {brief(problem)} is not a ruin problem. Make one with Ruin(X)."
        )
    require_numbers(problem.process)
    n = None if n is None else read_terms(n)
    if x is not None:
        points = read_points(x, "x")
    else:
        points = spaced(0, 10 if problem.is_certain else reach(problem.law, "1e-4"), power=2)
    xs, exact = floats(points), floats(map(problem.probability, points))

    if problem.is_certain:
        ax = axes(ax)
        ax.plot(xs, exact, linewidth=2.5, label=r"certain, as $\theta + \mu \leq 0$")
        ax.set_ylim(0, 1.05)
    else:
        mixture = None if n is None else floats(problem.probability(at, n) for at in points)
        positive = [point for point, at in zip(points, xs, strict=True) if at > 0]
        leading = floats(map(problem.asymptotic, positive))
        ax = axes(ax)
        ax.set_yscale("log", nonpositive="mask")
        ax.plot(xs, exact, linewidth=2.5, label="exact")
        if n is not None and mixture is not None:
            ax.plot(xs, mixture, "--", label=mixture_name(n))
        # In cases A and C the leading term is unbounded near 0, where it is no probability.
        shown = [(at, y) for at, y in zip(floats(positive), leading, strict=True) if y <= 1]
        if shown:
            ax.plot(*zip(*shown, strict=True), ":", color="black", label="leading term")
    ax.set(xlabel="capital $x$", ylabel="probability of ruin")
    ax.legend(fontsize="small")
    return ax


def option(
    option: PerpetualOption,
    n: int | None = None,
    spots: Iterable[Any] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """The value of a perpetual put or call against the spot, with its payoff and its boundary.

    `n` adds the value from a mixture of n exponentials. By default `spots` runs from 0 to past both
    the strike and the boundary.
    """
    check_axes(ax)
    if not isinstance(option, PerpetualOption):
        raise InputError(
            f"option = {brief(option)} is not an option. Make one with PerpetualPut or "
            "PerpetualCall."
        )
    require_numbers(option.process, option.rate, option.strike)
    n = None if n is None else read_terms(n)
    side = 1 if isinstance(option, PerpetualCall) else -1
    points = _default_spots(option) if spots is None else read_points(spots, "spots")
    xs, exact = floats(points), floats(map(option.value, points))
    mixture = None if n is None else floats(option.value(spot, n) for spot in points)
    strike, boundary = floats([option.strike, option.boundary])

    def payoff(spot: float) -> float:
        return max(side * (spot - strike), 0)

    ax = axes(ax)
    ax.plot(xs, exact, linewidth=2.5, label="exact")
    if n is not None and mixture is not None:
        ax.plot(xs, mixture, "--", label=mixture_name(n))
    corners = [xs[0], min(max(strike, xs[0]), xs[-1]), xs[-1]]
    ax.plot(corners, list(map(payoff, corners)), color=GREY, linewidth=1, zorder=1, label="payoff")
    if option.is_ever_exercised and xs[0] <= boundary <= xs[-1]:
        ax.plot(boundary, payoff(boundary), "o", color="C3", label=f"boundary {short(boundary, 4)}")
        edge = xs[-1] if side > 0 else xs[0]
        ax.axvspan(boundary, edge, color="C3", alpha=0.1, linewidth=0, label="exercise at once")
    title = f"Perpetual {'call' if side > 0 else 'put'}, strike {strike:g}"
    title += ", never exercised" * (not option.is_ever_exercised)
    ax.set(xlabel="spot", ylabel="value", title=title)
    ax.legend(fontsize="small")
    return ax


def _default_spots(option: PerpetualOption) -> list[Expr]:
    end = roughly(2 * option.strike)
    if not isinstance(option, PerpetualCall):
        return spaced(0, end, power=2)  # the boundary may be a small share of the strike
    if option.boundary is not S.Infinity:
        end = max(end, roughly(option.boundary * 5 / 4))
    return spaced(0, end)
