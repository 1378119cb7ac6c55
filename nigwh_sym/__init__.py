"""The exact Wiener-Hopf factorization of the normal inverse Gaussian process.

The names in `__all__` are the public interface. They load on first use, so that the command line
can answer `--help` without importing SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nigwh_sym.errors import (
    InputError,
    LimitError,
    MissingExtraError,
    NIGError,
    PrecisionError,
    UndecidedError,
)

if TYPE_CHECKING:
    import nigwh_sym.derive as derive
    import nigwh_sym.plot as plot
    from nigwh_sym.applications.options import PerpetualCall, PerpetualPut
    from nigwh_sym.applications.ruin import Ruin
    from nigwh_sym.exact.evaluation import evaluate
    from nigwh_sym.exact.proof import prove
    from nigwh_sym.presentation.display import latex
    from nigwh_sym.presentation.report import report
    from nigwh_sym.theory.process import NIG
    from nigwh_sym.theory.roots import Case
    from nigwh_sym.theory.wiener_hopf import WienerHopf
    from nigwh_sym.verification.contour import contour_cgf, contour_moment
    from nigwh_sym.verification.identities import verify_cumulants
    from nigwh_sym.verification.simulation import simulate

__version__ = "0.1.0"

__all__ = [
    "NIG",
    "Case",
    "InputError",
    "LimitError",
    "MissingExtraError",
    "NIGError",
    "PerpetualCall",
    "PerpetualPut",
    "PrecisionError",
    "Ruin",
    "UndecidedError",
    "WienerHopf",
    "contour_cgf",
    "contour_moment",
    "derive",
    "evaluate",
    "latex",
    "plot",
    "prove",
    "report",
    "simulate",
    "verify_cumulants",
]

_HOMES = {
    "NIG": "theory.process",
    "Case": "theory.roots",
    "PerpetualCall": "applications.options",
    "PerpetualPut": "applications.options",
    "Ruin": "applications.ruin",
    "WienerHopf": "theory.wiener_hopf",
    "contour_cgf": "verification.contour",
    "contour_moment": "verification.contour",
    "evaluate": "exact.evaluation",
    "latex": "presentation.display",
    "prove": "exact.proof",
    "report": "presentation.report",
    "simulate": "verification.simulation",
    "verify_cumulants": "verification.identities",
}


def __getattr__(name: str) -> Any:
    if name in ("derive", "plot"):
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
