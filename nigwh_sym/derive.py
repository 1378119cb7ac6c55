"""Derivations for teaching and typesetting. Each has `steps`, `check()`, `latex()`, `markdown()`.

>>> from nigwh_sym import NIG, WienerHopf
>>> derivation = case(WienerHopf(NIG(theta=-1, sigma=1, kappa=16, mu="7/32"), q="19/64"))
>>> derivation.check().holds
True
"""

from nigwh_sym.derivations.applications import perpetual, ruin
from nigwh_sym.derivations.factor import factor
from nigwh_sym.derivations.horizon import horizon
from nigwh_sym.derivations.identity import cumulant_identity
from nigwh_sym.derivations.measure import thorin_measure
from nigwh_sym.derivations.moments import thorin_moment
from nigwh_sym.derivations.pade import hankel
from nigwh_sym.derivations.record import Derivation, Step
from nigwh_sym.derivations.roots import case

__all__ = [
    "Derivation",
    "Step",
    "case",
    "cumulant_identity",
    "factor",
    "hankel",
    "horizon",
    "perpetual",
    "ruin",
    "thorin_measure",
    "thorin_moment",
]
