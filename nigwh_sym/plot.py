"""The pictures. Each function draws on the `ax` that it is given, or on a new one, and returns it.

They need matplotlib, which is imported when the first picture is drawn.
"""

from nigwh_sym.plots.applications import option, ruin
from nigwh_sym.plots.case_map import cases
from nigwh_sym.plots.laws import distribution, errors
from nigwh_sym.plots.measure import thorin_measure
from nigwh_sym.plots.roots import laplace_exponent

__all__ = [
    "cases",
    "distribution",
    "errors",
    "laplace_exponent",
    "option",
    "ruin",
    "thorin_measure",
]
