"""The time that `prove` takes for standard identities."""

from functools import partial

from nigwh_sym import prove

from ..identities import STANDARD
from .measuring import measure
from .page import duration, row, table

TARGET = 2  # seconds


def _proved(name):
    lhs, rhs, given = STANDARD[name]()
    return prove(lhs, rhs, given=given).verdict


def proofs(_options):
    """Proofs"""
    table("identity", "verdict", "time", f"within {TARGET} s")
    for name in STANDARD:
        run = measure(partial(_proved, "φ⁺φ⁻ for the paper's set"), partial(_proved, name))
        row(name, run.result, duration(run.seconds), "yes" if run.seconds < TARGET else "**no**")
