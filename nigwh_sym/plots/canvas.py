"""What the pictures share: the axes, the points, and the step from exact values to floats."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from sympy import Basic, Expr, Rational, S

from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError, LimitError, MissingExtraError
from nigwh_sym.laws.law import Law
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.quantities.points import read_real
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.marginal import Marginal
from nigwh_sym.theory.process import NIG
from nigwh_sym.theory.wiener_hopf import read_law

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GREY = "0.45"
_DIGITS = 8  # more than the eye needs, so that a reader can zoom in
_POINTS = 60


def check_axes(ax: Axes | None) -> None:
    """Say that there is nothing to draw on before any curve is computed."""
    try:
        from matplotlib.axes import Axes
    except ImportError:
        raise MissingExtraError.naming("Plotting", "matplotlib", "plot") from None
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(
            f"ax = {brief(ax)} is not a matplotlib Axes. Give one, as in "
            "`figure, ax = pyplot.subplots()`, or leave it out."
        )


def axes(ax: Axes | None) -> Axes:
    """The axes to draw on. Ask for them last, so that an error leaves no empty figure behind."""
    if ax is not None:
        return ax
    # pyplot picks a backend, which a caller who brings axes may not want.
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def require_numbers(*parts: NIG | Basic) -> None:
    parameters = [
        x for part in parts for x in (part.parameters if isinstance(part, NIG) else [part])
    ]
    if names := sorted({str(symbol) for x in parameters for symbol in x.free_symbols}):
        raise InputError(
            f"A plot needs numbers, but the parameters hold the symbol{'s' * (len(names) > 1)} "
            f"{', '.join(names)}. Put numbers in first."
        )


def read_numeric_law(law: Extremum) -> Extremum:
    law = read_law(law)
    require_numbers(law)
    return law


def floats(values: Iterable[Expr], digits: int = _DIGITS) -> list[float]:
    """The values as floats. An infinite one becomes NaN, which leaves a gap in a curve."""
    found = [math.nan if x is S.Infinity else float(x) for x in evaluate(list(values), digits)]
    if any(abs(x) > 1e300 for x in found):
        raise LimitError(
            "A plot is drawn in floats: its limit is values of size 1e300. Rescale the problem."
        )
    return found


def read_points(points: Iterable[Given], name: str) -> list[Expr]:
    """The reader's own points, exact and in ascending order."""
    advice = "Give finite numbers in a list or an array, such as [0.5, 1, 2]."
    if (
        isinstance(points, str | bytes | Mapping)
        or not isinstance(points, Iterable)
        or getattr(points, "ndim", 1) != 1
    ):
        raise InputError(f"{name} = {brief(points)} is not a sequence of points. {advice}")
    exact = [read_real(point, name)[0] for point in points]
    if not exact:
        raise InputError(f"{name} is empty. {advice}")
    for point in exact:
        if point.free_symbols or point.is_infinite:
            raise InputError(f"{name} holds {brief(point)}, which cannot be plotted. {advice}")
    return sorted(exact, key=lambda point: floats([point], 17))


def spaced(
    start: Expr | float, end: Expr | float, power: int = 1, count: int = _POINTS
) -> list[Expr]:
    """Exact points from `start` to `end`. A higher `power` crowds them towards the start."""
    return [start + (end - start) * Rational(j, count) ** power for j in range(count + 1)]


def roughly(value: Expr, digits: int = 2) -> Expr:
    """A short rational near the value. Points made from it are quick to evaluate at."""
    return Rational(str(evaluate(value, digits)))


def reach(law: Law, tail: str) -> Expr:
    """A point beyond which a law on [0, ∞] has about the share `tail` of its finite mass."""
    mass = roughly(law.cdf(S.Infinity), 6)
    end = roughly(law.quantile(mass * (1 - Rational(tail))))
    # With little Thorin mass nearly all of the law is next to 0, and a quantile shows nothing.
    return max(end, roughly(1 / law.radius)) if isinstance(law, Extremum) else end or S.One


def around_the_peak(law: Marginal, lower: Expr, upper: Expr) -> list[Expr]:
    """Points between two quantiles, even in the t of x = μ + δ·sinh t, to resolve a sharp peak."""
    X = law.process
    centre, width, *ends = floats(
        [X.mu * law.t, X.delta * law.t, *law.quantile([lower, upper])], 17
    )
    first, last = (math.asinh((x - centre) / width) for x in ends)
    steps = spaced(first, last, count=3 * _POINTS)
    return [Rational(repr(centre + width * math.sinh(t))) for t in steps]


def short(x: float, digits: int = 3) -> str:
    return f"{x:.{digits}g}".replace("-", "−")


def variable(law: Law) -> str:
    # The braces keep the minus sign from being spaced as a subtraction.
    return law.label[1].replace("-I", "{-}I")


def mixture_name(n: int) -> str:
    return "1 exponential" if n == 1 else f"{n} exponentials"
