"""The map of the nine cases."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from sympy import S

from nigwh_sym.plots.canvas import (
    GREY,
    axes,
    check_axes,
    floats,
    require_numbers,
    short,
)
from nigwh_sym.theory.roots import Case
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Labels are placed in axes units, in which the picture is the unit square.
Point = tuple[float, float]
_LABEL_SIZE = (0.11, 0.08)
_LEGEND_SIZE = (0.22, 0.14)
_CORNERS: dict[Any, Point] = {
    "lower left": (0.14, 0.1),
    "upper right": (0.86, 0.9),
    "upper left": (0.14, 0.9),
    "lower right": (0.86, 0.1),
}


def cases(wh: WienerHopf, *, ax: Axes | None = None) -> Axes:
    """The nine cases in the (μ, q) plane, for the θ, σ and κ of `wh`, which is marked by a star.

    The borders are the lines q = ψ(ρ) and q = ψ(ρ̂). They cross at μ = 0, q = 1/κ.
    """
    check_axes(ax)
    wh = read_factorization(wh)
    X = wh.process
    require_numbers(X, wh.q)
    mu, q, level, rho, rho_hat = floats([X.mu, wh.q, S.One / X.kappa, X.rho, X.rho_hat])
    width, top = 1.25 * max(abs(mu), level / min(rho, -rho_hat)), max(2 * level, 1.2 * q)

    ax = axes(ax)
    mus = [-width, 0, width]
    near, far = ([level + slope * x for x in mus] for slope in (rho, rho_hat))
    upper, lower = list(map(max, near, far)), list(map(min, near, far))
    ax.fill_between(mus, upper, max(*upper, top), color=GREY, alpha=0.08, linewidth=0)
    # One tint for each root, so that the two overlap where both exist.
    for line, color, end in ((near, "C0", r"\rho"), (far, "C1", r"\hat\rho")):
        ax.fill_between(mus, line, min(*lower, 0), color=color, alpha=0.18, linewidth=0)
        ax.plot(mus, line, color=color, label=rf"$q = \psi({end})$")
    ax.plot(0, level, "o", color="black", markersize=4)
    ax.plot(mu, q, "*", color="C3", markeredgecolor="white", markersize=16, clip_on=False, zorder=5)
    ax.set(xlim=(-width, width), ylim=(0, top), xlabel=r"$\mu$", ylabel="$q$")
    ax.set_title(rf"Case {wh.case} at the star: $\mu$ = {short(mu)}, $q$ = {short(q)}")

    star, centre = (0.5 + mu / (2 * width), q / top), (0.5, level / top)
    up, down = (math.atan(2 * width * slope / top) for slope in (rho, rho_hat))
    _label(ax, star, centre, up, down)
    return ax


def _label(ax: Axes, star: Point, centre: Point, up: float, down: float) -> None:
    """Name the four regions, the four rays at the angles `up` and `down`, and the crossing."""
    taken = [star, centre]

    def write(case: Case, choices: list[Point], **style: Any) -> None:
        taken.append(max(choices, key=lambda place: _room(place, taken, _LABEL_SIZE)))
        ax.text(*taken[-1], case.value, transform=ax.transAxes, ha="center", va="center", **style)

    # A name of a region stays on the bisector, so it is inside however narrow the region is.
    for quarter, case in enumerate((Case.II_A, Case.I_A, Case.I_B, Case.II_B)):
        angle = (up + down + quarter * math.pi) / 2
        write(case, [_towards(centre, angle, share) for share in (0.75, 0.6, 0.45)], weight="bold")
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white"}
    beside = [(centre[0] + x, centre[1] + y) for x, y in ((0, 0.08), (-0.09, 0), (0.09, 0))]
    write(Case.III_C, beside, fontsize="small", bbox={**box, "edgecolor": "black"})
    ax.annotate(
        "", centre, taken[-1], xycoords=ax.transAxes, arrowprops={"arrowstyle": "-"}, zorder=2
    )
    for case, angle, color in (
        (Case.III_A, up, "C0"),
        (Case.I_C, down + math.pi, "C1"),
        (Case.III_B, up + math.pi, "C0"),
        (Case.II_C, down, "C1"),
    ):
        along = [_towards(centre, angle, share) for share in (0.55, 0.4, 0.7, 0.3, 0.85)]
        write(case, along, fontsize="small", bbox={**box, "edgecolor": color})
    corner = max(_CORNERS, key=lambda name: _room(_CORNERS[name], taken, _LEGEND_SIZE))
    ax.legend(loc=corner, fontsize="small")


def _room(place: Point, taken: list[Point], size: Point) -> float:
    """The distance to the nearest point that is taken, in units of `size`. 1 is as good as more."""
    (x, y), (width, height) = place, size
    return min(1, *(max(abs(x - u) / width, abs(y - v) / height) for u, v in taken))


def _towards(start: Point, angle: float, share: float) -> Point:
    """The point that lies this share of the way from `start` to the edge of the unit square."""
    steps = math.cos(angle), math.sin(angle)
    length = min(((step > 0) - x) / step for x, step in zip(start, steps, strict=True) if step)
    return start[0] + share * length * steps[0], start[1] + share * length * steps[1]
