"""How the factor moves with its parameters.

K′(y) = (y/2)·cot(y/2), so every derivative of log φ⁺ is elementary in the four angles, and none
depends on the case.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sympy import Expr

from nigwh_sym.numeric import elementary, jets
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.numeric.precision import per_precision
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.theory.factor import log_pair


class _Moving(NamedTuple):
    """What the values of one factor share."""

    beta: Jet
    over_alpha: Jet
    v: Jet
    chi: Jet
    at_origin: Jet


def _change_of_k(y: Jet) -> Jet:
    return jets.primitive(y, jets.half_cotangent)


@per_precision(16)
def _moving(along: Expansion, parameters: Sequence[Expr]) -> _Moving:
    theta, sigma, kappa, mu, q = map(along, parameters)
    beta, delta = theta / sigma**2, sigma / jets.sqrt(kappa)
    over_alpha = 1 / jets.sqrt(beta**2 + 1 / (kappa * sigma**2))
    over_speed = 1 / jets.sqrt(delta**2 + mu**2)  # α/D
    v = jets.acos((q - 1 / kappa + mu * beta) * over_alpha * over_speed)
    chi, w0 = jets.acos(-mu * over_speed), jets.acos(-beta * over_alpha)
    return _Moving(beta, over_alpha, v, chi, log_pair(w0, v, chi, _change_of_k))


def log_factor_change(along: Expansion, parameters: Sequence[Expr], z: Jet) -> Jet:
    """log φ⁺(z) less its value, given θ, σ, κ, μ and q."""
    beta, over_alpha, v, chi, at_origin = _moving(along, parameters)
    w = jets.acos(-(z + beta) * over_alpha)
    change = (at_origin - log_pair(w, v, chi, _change_of_k)) / (2 * elementary.pi())
    return change.real if z.value.is_real else change
