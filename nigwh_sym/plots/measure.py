"""The picture of the signed Thorin measure."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from sympy import Expr, S

from nigwh_sym.plots.canvas import (
    GREY,
    axes,
    check_axes,
    floats,
    read_numeric_law,
    roughly,
    short,
    spaced,
    variable,
)
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.measure import JordanPart

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Piece(NamedTuple):
    """Where the density has one sign. It has no points if it starts beyond the picture."""

    sign: int
    mass: float
    places: list[float]
    density: list[float]


def thorin_measure(law: Extremum, *, ax: Axes | None = None) -> Axes:
    """The density of τ, in one colour for each sign, and its atom as an arrow.

    The density is unbounded at ρ and is cut off there. An atom has no density, so the length of its
    arrow is not on the scale of the axis. The legend gives the mass of each piece.
    """
    check_axes(ax)
    law = read_numeric_law(law)
    rho = (law.process if law.side > 0 else law.process.mirror).rho
    intervals = {part: part.interval for part in law.thorin.jordan() if part.interval}
    crossings = [upper for _, upper in intervals.values() if upper is not S.Infinity]
    start, *turns = floats([rho, *crossings])
    # A change of sign that lies far out would squeeze all the mass against the axis.
    end = roughly(max([4 * start, *(1.3 * turn for turn in turns if turn < 10 * start)]))
    pieces = [_piece(part, *interval, end) for part, interval in intervals.items()]
    atoms = [floats(atom) for atom in law.thorin.atoms]
    right = float(end)
    clear = start + (right - start) / 100
    seen = [y for p in pieces for u, y in zip(p.places, p.density, strict=True) if u > clear]
    height = 1.1 * max(map(abs, seen), default=0) or 1

    ax = axes(ax)
    ax.axhline(0, color="black", linewidth=0.8)
    edge = r"$\rho$" if law.side > 0 else r"$-\hat\rho$"
    ax.axvline(start, color=GREY, linestyle=":", linewidth=1, label=f"{edge} = {short(start)}")
    for sign, mass, places, density in pieces:
        color, name = ("C0", "positive") if sign > 0 else ("C3", "negative")
        ax.plot(places, density, color=color, label=f"{name} density, mass {short(sign * mass)}")
        ax.fill_between(places, density, color=color, alpha=0.2, linewidth=0)
    for turn in turns:
        label = f"change of sign at {short(turn)}" + ", off the picture" * (turn > right)
        ax.plot(turn, 0, "o", color="black", fillstyle="none", label=label)
    for place, mass in atoms:
        tip = 0.85 * mass * height
        ax.plot([place, place], [0, tip], color="C2", linewidth=2)
        ax.plot(place, tip, "^", color="C2", label=f"atom at {short(place)}, mass {mass:g}")
    lowest = min((y for piece in pieces for y in piece.density), default=0)
    depth = min(height, max(height / 20, -2 * lowest))
    ax.set(xlim=(-right / 40, right), ylim=(-depth, height), xlabel="$u$")
    ax.set(ylabel=r"density of $\tau$", title=f"Thorin measure of ${variable(law)}$")
    if not pieces:
        ax.set_yticks([0])
    ax.legend(loc="upper right", fontsize="small")
    return ax


def _piece(part: JordanPart, lower: Expr, upper: Expr, end: Expr) -> _Piece:
    mass, first, last = floats([part.mass - sum(mass for _, mass in part.atoms), lower, upper])
    # The density is infinite at ρ itself, so the points start just after it and crowd there.
    points = spaced(lower, upper if last < float(end) else end, 3)[1:] if first < end else []
    return _Piece(part.sign, mass, floats(points), floats(map(part.law.thorin.density, points)))
