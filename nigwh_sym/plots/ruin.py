"""The picture of the probability of ruin."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from nigwh_sym.algebra.printing import brief
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.errors import InputError
from nigwh_sym.plots.canvas import (
    axes,
    check_axes,
    floats,
    mixture_name,
    reach,
    read_points,
    require_numbers,
    spaced,
)
from nigwh_sym.reading.scalars import Given

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def ruin(
    problem: Ruin,
    n: int | None = None,
    x: Iterable[Given] | None = None,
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
