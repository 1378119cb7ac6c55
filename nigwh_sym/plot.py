"""The pictures. Each function draws on the `ax` that it is given, or on a new one, and returns it.

They need matplotlib, which is imported when the first picture is drawn.
"""

from nigwh_sym.plots.case_map import cases
from nigwh_sym.plots.laws import distribution, errors, risk
from nigwh_sym.plots.measure import thorin_measure
from nigwh_sym.plots.options import option
from nigwh_sym.plots.roots import laplace_exponent
from nigwh_sym.plots.ruin import ruin

__all__ = [
    "cases",
    "distribution",
    "errors",
    "laplace_exponent",
    "option",
    "risk",
    "ruin",
    "thorin_measure",
]
