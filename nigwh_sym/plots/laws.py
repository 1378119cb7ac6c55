"""Pictures of a law: its distribution, and the errors of its approximants."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import cycle
from statistics import NormalDist
from typing import TYPE_CHECKING, Literal

from sympy import Expr, Rational, S

from nigwh_sym.algebra.printing import brief
from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.nodes import LatticeLaw
from nigwh_sym.horizon.passage import FirstPassage
from nigwh_sym.laws.law import Law
from nigwh_sym.plots.canvas import (
    GREY,
    around_the_peak,
    axes,
    check_axes,
    floats,
    mixture_name,
    reach,
    read_numeric_law,
    read_points,
    require_numbers,
    roughly,
    short,
    spaced,
    variable,
)
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.quantities.points import read_probability
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.marginal import Marginal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KINDS = {"cdf": r"$P({} \leq {})$", "sf": "$P({} > {})$", "pdf": "density of ${}$"}
_DASHES = ("--", "-.", ":")
_ERROR_DIGITS = 18
_ERROR_FLOOR = 1e-16


def distribution(
    law: Law,
    *approximants: Approximant,
    kind: Literal["cdf", "sf", "pdf"] = "cdf",
    x: Iterable[Given] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The exact cdf, tail (`"sf"`, on a logarithmic scale) or density, with any approximants.

    The law is that of an extremum, of X at a time, or of a first passage. `x` gives the points. By
    default they cover 99% of the law, 99.99% for the tail, and 90% of the passages that happen.
    A law that a drift has carried far from 0 is drawn where it lies.
    """
    check_axes(ax)
    if not isinstance(law, Law) or isinstance(law, Approximant):
        raise InputError(
            f"law = {brief(law)} is not a law. Give wh.supremum or wh.neg_infimum, X.at(t), "
            "Horizon(X, T).supremum or FirstPassage(X, level).",
            argument="law",
        )
    require_numbers(law)
    _check_approximants(law, approximants)
    if not isinstance(kind, str) or kind not in _KINDS:
        raise InputError(f"kind = {brief(kind)} is none of {', '.join(_KINDS)}.", argument="kind")
    points = _default_points(law, kind) if x is None else read_points(x, "x")
    xs = floats(points, 17)
    exact, *others = (floats(getattr(each, kind)(points)) for each in (law, *approximants))
    is_time = isinstance(law, FirstPassage)
    limit = None
    if law.mass_at_infinity != 0 and kind != "pdf":
        (limit,) = floats([getattr(law, kind)(S.Infinity)])

    ax = axes(ax)
    (curve,) = ax.plot(xs, exact, linewidth=2.5, label=f"${variable(law)}$, {_detail(law)}")
    for approximant, ys, dashes in zip(approximants, others, cycle(_DASHES)):
        ax.plot(xs, ys, linestyle=dashes, label=_name(approximant))
    if limit is not None:
        name = f"{'ever' if kind == 'cdf' else 'never'} passed: {short(limit)}"
        ax.axhline(limit, linestyle=":", color=curve.get_color(), label=name)
    if kind == "sf":
        ax.set_yscale("log", nonpositive="mask")
    letter = "t" if is_time else "x"
    label = _KINDS[kind].format(variable(law), letter)
    if ax.get_ylabel() not in ("", label):  # another law is on these axes too
        label = "density" if kind == "pdf" else "probability"
    ax.set(xlabel=f"${letter}$", ylabel=label)
    ax.legend(fontsize="small")
    return ax


def _detail(law: Law) -> str:
    """What tells the curve from others on the same axes."""
    if not isinstance(law, LatticeLaw):
        return "exact"
    name = "level" if isinstance(law, FirstPassage) else "$T$ ="
    return f"{name} {short(floats([law.args[4]])[0], 6)}"


def _default_points(law: Law, kind: str) -> list[Expr]:
    if isinstance(law, Marginal):
        return around_the_peak(
            law, Rational("0.005"), Rational("0.9999" if kind == "sf" else "0.995")
        )
    is_time, tail = isinstance(law, FirstPassage), "1e-4" if kind == "sf" else "1e-2"
    end = reach(law, "0.1" if is_time else tail)
    if isinstance(law, LatticeLaw) and (bulk := _bulk(law, end, Rational(tail) / 2)):
        return bulk
    if is_time:
        return spaced(0, end, power=3, count=120)[1:]
    return spaced(0, end)[1:] if kind == "pdf" else spaced(0, end, power=2)  # pdf(0) may be ∞


def _bulk(law: LatticeLaw, end: Expr, tail: Expr) -> list[Expr]:
    """Points between two quantiles, if a drift has carried the law far from 0."""
    start, mass = Rational(1, 200), roughly(law.cdf(S.Infinity), 8)
    if not mass or law.is_always_zero or roughly(law.cdf(end / 4)) > start * mass:
        return []
    first, last = (roughly(law.quantile(p * mass), 8) for p in (start, 1 - tail))
    return spaced(first, last, count=120)


def risk(law: Marginal, p: Given = "1%", *, ax: Axes | None = None) -> Axes:
    """The density of X_t with its value at risk and its expected shortfall at the level `p`.

    The normal law of the same mean and variance is beside it, and the scale is logarithmic.
    """
    check_axes(ax)
    if not isinstance(law, Marginal):
        raise InputError(
            f"law = {brief(law)} is not the law of X at a time. Give X.at(t).", argument="law"
        )
    require_numbers(law, p := read_probability(p))
    if p in (0, 1):
        raise InputError(f"p = {p} leaves no tail to draw. Give 0 < p < 1.", argument="p")
    mean, variance, level, quantile, shortfall = floats(
        [law.cumulant(1), law.cumulant(2), p, law.quantile(p), law.expected_shortfall(p)], 17
    )
    edge = roughly(min(law.cdf(-shortfall), 1 - p, key=lambda x: floats([x]))) / 10
    points = around_the_peak(law, edge, 1 - edge)
    xs, exact = floats(points, 17), floats(law.pdf(points))
    normal = list(map(NormalDist(mean, math.sqrt(variance)).pdf, xs))
    worst = [*(x for x in xs if x < quantile), quantile]
    roof = exact[: len(worst) - 1] + floats([law.pdf(quantile)])

    ax = axes(ax)
    ax.set_yscale("log", nonpositive="mask")
    ax.plot(xs, exact, linewidth=2.5, label=f"${variable(law)}$, exact")
    floor, _ = ax.set_ylim(ax.get_ylim())  # the normal tails would stretch the axis
    ax.plot(xs, normal, "--", color=GREY, label="normal, same variance")
    share = f"the worst {short(100 * level)}%"
    ax.fill_between(worst, roof, floor, color="C3", alpha=0.2, lw=0, label=share)
    ax.axvline(quantile, color="C3", label=f"value at risk {short(-quantile)}")
    ax.axvline(-shortfall, color="C3", ls=":", label=f"expected shortfall {short(shortfall)}")
    ax.set(xlabel="$x$", ylabel=_KINDS["pdf"].format(variable(law)))
    ax.legend(fontsize="small")
    return ax


def errors(
    law: Extremum,
    *approximants: Approximant,
    x: Iterable[Given] | None = None,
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
    ax.set_ylabel("absolute error in " + _KINDS["cdf"].format(variable(law), "x"))
    if x is None:
        ax.set_xscale("log")
    ax.legend(fontsize="small")
    return ax


def _check_approximants(law: Law, approximants: Sequence[Approximant]) -> None:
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
