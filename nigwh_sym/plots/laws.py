"""Pictures of a law: its distribution, and the errors of its approximants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any, Literal

from sympy import Expr, Rational

from nigwh_sym.algebra.printing import brief
from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.errors import InputError
from nigwh_sym.plots.canvas import (
    axes,
    check_axes,
    floats,
    mixture_name,
    reach,
    read_numeric_law,
    read_points,
    spaced,
    variable,
)
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.theory.law import Extremum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KINDS = {"cdf": r"$P({} \leq x)$", "sf": "$P({} > x)$", "pdf": "density of ${}$"}
_DASHES = ("--", "-.", ":")
_ERROR_DIGITS = 18
_ERROR_FLOOR = 1e-16


def distribution(
    law: Extremum,
    *approximants: Approximant,
    kind: Literal["cdf", "sf", "pdf"] = "cdf",
    x: Iterable[Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The exact cdf, tail (`"sf"`, on a logarithmic scale) or density, with any approximants.

    `x` gives the points. By default they cover 99% of the law, and 99.99% for the tail.
    """
    check_axes(ax)
    law = read_numeric_law(law)
    _check_approximants(law, approximants)
    if not isinstance(kind, str) or kind not in _KINDS:
        raise InputError(f"kind = {brief(kind)} is none of {', '.join(_KINDS)}.")
    if x is not None:
        points = read_points(x, "x")
    elif kind == "pdf":  # it is infinite at 0
        points = spaced(0, reach(law, "1e-2"))[1:]
    else:
        points = spaced(0, reach(law, "1e-4" if kind == "sf" else "1e-2"), power=2)
    xs = floats(points)
    exact, *others = (floats(map(getattr(each, kind), points)) for each in (law, *approximants))

    ax = axes(ax)
    ax.plot(xs, exact, linewidth=2.5, label=f"${variable(law)}$, exact")
    for approximant, ys, dashes in zip(approximants, others, cycle(_DASHES)):
        ax.plot(xs, ys, linestyle=dashes, label=_name(approximant))
    if kind == "sf":
        ax.set_yscale("log", nonpositive="mask")
    label = _KINDS[kind].format(variable(law))
    if ax.get_ylabel() not in ("", label):  # the other extremum is on these axes too
        label = "density" if kind == "pdf" else "probability"
    ax.set(xlabel="$x$", ylabel=label)
    ax.legend(loc="lower right" if kind == "cdf" else "upper right", fontsize="small")
    return ax


def errors(
    law: Extremum,
    *approximants: Approximant,
    x: Iterable[Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The absolute error in the cdf of each approximant, on a logarithmic scale.

    A dip marks a change of sign. Errors below 1e-16 are drawn at 1e-16. `x` gives the points; by
    default they span three decades, on a logarithmic scale too, since the error is worst near 0.
    """
    check_axes(ax)
    law = read_numeric_law(law)
    _check_approximants(law, approximants)
    if not approximants:
        raise InputError("There is nothing to compare. Give one, as in law.exponential_mixture(5).")
    if x is None:
        end = reach(law, "1e-2")
        points = [end * Rational(f"{10 ** (j / 40):.3g}") for j in range(-120, 1)]
    else:
        points = read_points(x, "x")

    def cdf(each: Extremum | Approximant) -> list[Expr]:
        return evaluate([each.cdf(point) for point in points], _ERROR_DIGITS)

    # A fixed precision, and not the digits of the difference: that may be 1e-100, or exactly 0.
    xs, exact = floats(points), cdf(law)
    gaps = [
        [max(abs(float(a - b)), _ERROR_FLOOR) for a, b in zip(cdf(each), exact, strict=True)]
        for each in approximants
    ]

    ax = axes(ax)
    for approximant, ys in zip(approximants, gaps, strict=True):
        note = f" (below {_ERROR_FLOOR:g})" * (max(ys) == _ERROR_FLOOR)
        ax.plot(xs, ys, label=_name(approximant) + note)
    ax.set(yscale="log", xlabel="$x$")
    ax.set_ylabel("absolute error in " + _KINDS["cdf"].format(variable(law)))
    if x is None:
        ax.set_xscale("log")
    ax.legend(fontsize="small")
    return ax


def _check_approximants(law: Extremum, approximants: Sequence[Any]) -> None:
    for approximant in approximants:
        if not isinstance(approximant, Approximant):
            raise InputError(
                f"{brief(approximant)} is not an approximant. Give each as an argument of its "
                "own, such as law.exponential_mixture(5), and give points as x=[...]."
            )
        if approximant.law != law:
            raise InputError(
                f"The approximant belongs to {approximant.law}, and not to {law}. To compare two "
                "laws, draw each on the same `ax`."
            )


def _name(approximant: Approximant) -> str:
    if isinstance(approximant, ExponentialMixture):
        return mixture_name(approximant.n) + " and an atom" * (approximant.atom != 0)
    return "1 gamma law" if approximant.n == 1 else f"{approximant.n} gamma laws"
