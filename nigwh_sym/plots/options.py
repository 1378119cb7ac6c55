"""Pictures of an option's value against the spot."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from sympy import Expr, Rational, S, sqrt

from nigwh_sym.algebra.printing import brief
from nigwh_sym.applications.barrier import BarrierCall, BarrierOption
from nigwh_sym.applications.european import EuropeanCall, EuropeanOption, EuropeanPut
from nigwh_sym.applications.lookback import LookbackCall, LookbackOption
from nigwh_sym.applications.options import PerpetualCall, PerpetualOption
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.errors import InputError
from nigwh_sym.plots.canvas import (
    GREY,
    axes,
    check_axes,
    floats,
    mixture_name,
    read_points,
    require_numbers,
    roughly,
    short,
    spaced,
)
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.reading.scalars import Given

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DatedOption = EuropeanOption | BarrierOption | LookbackOption


def option(
    option: PerpetualOption | DatedOption,
    n: int | None = None,
    spots: Iterable[Given] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """The value of an option against the spot, with its payoff.

    A perpetual option shows its boundary, and `n` adds the value from a mixture of n exponentials.
    A barrier or lookback option has the European one beside it. By default `spots` runs past the
    strike, and past any boundary or barrier.
    """
    check_axes(ax)
    if not isinstance(option, PerpetualOption | DatedOption):
        raise InputError(
            f"option = {brief(option)} is not an option. Make one with PerpetualPut or "
            "PerpetualCall, or a European, barrier or lookback one.",
            argument="option",
        )
    points = None if spots is None else read_points(spots, "spots")
    if isinstance(option, PerpetualOption):
        ax = _perpetual(option, n, points, ax)
    elif n is None:
        ax = _dated(option, points, ax)
    else:
        raise InputError("Only a perpetual option has approximants. Leave n out.", argument="n")
    ax.set(xlabel="spot", ylabel="value")
    ax.legend(fontsize="small")
    return ax


def _perpetual(
    option: PerpetualOption, n: int | None, points: list[Expr] | None, ax: Axes | None
) -> Axes:
    require_numbers(option.process, option.rate, option.strike)
    n = None if n is None else read_terms(n)
    side = 1 if isinstance(option, PerpetualCall) else -1
    points = points or _perpetual_spots(option)
    xs, exact = floats(points), floats(option.value(points))
    mixture = None if n is None else floats(option.value(points, n))
    strike, boundary = floats([option.strike, option.boundary])

    ax = axes(ax)
    ax.plot(xs, exact, linewidth=2.5, label="exact")
    if n is not None and mixture is not None:
        ax.plot(xs, mixture, "--", label=mixture_name(n))
    _draw_payoff(ax, xs, strike, side)
    if option.is_ever_exercised and xs[0] <= boundary <= xs[-1]:
        gain = max(side * (boundary - strike), 0)
        ax.plot(boundary, gain, "o", color="C3", label=f"boundary {short(boundary, 4)}")
        edge = xs[-1] if side > 0 else xs[0]
        ax.axvspan(boundary, edge, color="C3", alpha=0.1, linewidth=0, label="exercise at once")
    title = f"Perpetual {_name(side)}, strike {strike:g}"
    ax.set_title(title + ", never exercised" * (not option.is_ever_exercised))
    return ax


def _perpetual_spots(option: PerpetualOption) -> list[Expr]:
    end = roughly(2 * option.strike)
    if not isinstance(option, PerpetualCall):
        return spaced(0, end, power=2)  # the boundary may be a small share of the strike
    if option.boundary is not S.Infinity:
        end = max(end, roughly(option.boundary * 5 / 4))
    return spaced(0, end)


def _dated(option: DatedOption, points: list[Expr] | None, ax: Axes | None) -> Axes:
    barriers = [option.barrier] if isinstance(option, BarrierOption) else []
    strikes = [] if option.strike is None else [option.strike]
    require_numbers(option.process, option.rate, option.maturity, *strikes, *barriers)
    side = 1 if isinstance(option, EuropeanCall | BarrierCall | LookbackCall) else -1
    points = points or _dated_spots(option, [*strikes, *barriers] or [S(100)])
    xs, exact = floats(points), floats(option.value(points))
    european = None if isinstance(option, EuropeanOption) else _european(option, side)
    plain = floats(european.value(points)) if european else None

    ax = axes(ax)
    ax.plot(xs, exact, linewidth=2.5, label="exact")
    if plain:
        ax.plot(xs, plain, "--", label=f"European {_name(side)}")
    terms = "floating strike"
    for strike in floats(strikes):
        _draw_payoff(ax, xs, strike, side)
        terms = f"strike {strike:g}"
    for barrier in floats(barriers):
        ax.axvline(barrier, linestyle=":", color="C3", label=f"barrier {barrier:g}")
    if isinstance(option, BarrierOption):
        kind = option.kind.capitalize()
        if 0 < (top := 2 * max(exact)) < ax.get_ylim()[1]:  # the payoff would flatten the curve
            ax.set_ylim(-top / 20, top)
    else:
        kind = "European" if isinstance(option, EuropeanOption) else "Lookback"
    (maturity,) = floats([option.maturity])
    ax.set_title(f"{kind} {_name(side)}, {terms}, maturity {short(maturity)}")
    return ax


def _european(option: DatedOption, side: int) -> EuropeanOption | None:
    """The option with the same payoff and no regard to the path, if that has a finite value."""
    X, strike = option.process, option.strike
    if strike is None or (side > 0 and sign(X.rho - 1) < 0):
        return None
    kind = EuropeanCall if side > 0 else EuropeanPut
    return kind(X, rate=option.rate, strike=strike, maturity=option.maturity)


def _dated_spots(option: DatedOption, levels: list[Expr]) -> list[Expr]:
    """Spots to about two standard deviations past the levels, which are among them."""
    spread = roughly(sqrt(option.process.cumulant(2) * option.maturity))
    ratio = 1 + min(2 * spread or Rational(1, 2), S.One)
    ends = [roughly(level, 6) for level in levels]
    spots = {*spaced(min(ends) / ratio, max(ends) * ratio), *levels}
    if isinstance(option, BarrierOption):  # the value leaves the barrier with an infinite slope
        spots |= {ends[-1] * (1 - option.law.side * (ratio - 1) / 2**k) for k in range(4, 10)}
    return read_points(spots, "spots")


def _draw_payoff(ax: Axes, xs: list[float], strike: float, side: int) -> None:
    corners = [xs[0], min(max(strike, xs[0]), xs[-1]), xs[-1]]
    gains = [max(side * (spot - strike), 0) for spot in corners]
    ax.plot(corners, gains, color=GREY, linewidth=1, zorder=1, label="payoff")


def _name(side: int) -> str:
    return "call" if side > 0 else "put"
