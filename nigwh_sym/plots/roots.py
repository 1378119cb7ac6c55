"""The picture of the equation ψ(z) = q."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from nigwh_sym.plots.canvas import (
    GREY,
    axes,
    check_axes,
    floats,
    require_numbers,
    short,
)
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Point = tuple[float, float]
_STEPS = 60
_COUNTS = ("no root", "one root", "two roots")


def laplace_exponent(wh: WienerHopf, *, ax: Axes | None = None) -> Axes:
    """ψ between its branch points ρ̂ and ρ, the level q, and the solutions of ψ(z) = q."""
    check_axes(ax)
    wh = read_factorization(wh)
    X = wh.process
    require_numbers(X, wh.q)
    left, right, q = floats([X.rho_hat, X.rho, wh.q])
    # ψ is vertical at both ends, so the points crowd there.
    shares = ((1 - math.cos(math.pi * j / _STEPS)) / 2 for j in range(1, _STEPS))
    # Short decimals, because SymPy looks for square factors under each root.
    inner = sorted({0.0, *(float(f"{left + (right - left) * share:.5g}") for share in shares)})
    psi = floats(X.laplace_exponent(z) for z in (X.rho_hat, *inner, X.rho))
    near, far = wh.case.signs
    roots = [(r"\hat\zeta", wh.zeta_hat, -1)] * (far >= 0) + [(r"\zeta", wh.zeta, 1)] * (near >= 0)
    places = floats(root for _, root, _ in roots)

    ax = axes(ax)
    (curve,) = ax.plot([left, *inner, right], psi, linewidth=2, label=r"$\psi(z)$")
    ax.axhline(q, color=GREY, linestyle="--", linewidth=1, label=f"$q$ = {short(q)}")
    ax.plot(
        [left, right],
        [psi[0], psi[-1]],
        "s",
        color=curve.get_color(),
        markerfacecolor="white",
        markersize=8,
        label=f"branch points {short(left)}, {short(right)}",
    )
    _name(ax, r"\hat\rho", (left, psi[0]), (-10, 8))
    _name(ax, r"\rho", (right, psi[-1]), (10, 8))
    if roots:
        label = f"root{'s' * (len(roots) > 1)} {', '.join(map(short, places))}"
        ax.plot(places, [q] * len(places), "o", color="C3", markersize=5, label=label)
    for (name, _, side), place in zip(roots, places, strict=True):
        _name(ax, name, (place, q), (8 * side, -12))
    ax.margins(0.08, 0.14)
    ax.set(xlabel="$z$", ylabel=r"$\psi(z)$", title=f"Case {wh.case}: {_COUNTS[len(roots)]}")
    ax.legend(fontsize="small")
    return ax


def _name(ax: Axes, name: str, point: Point, offset: Point) -> None:
    ax.annotate(f"${name}$", point, offset, textcoords="offset points", ha="center", va="center")
