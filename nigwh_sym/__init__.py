"""The exact Wiener-Hopf factorization of the normal inverse Gaussian process.

The names in `__all__` are the public interface. They load on first use, so that the command line
can answer `--help` without importing SymPy.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from nigwh_sym._display import hooks as _hooks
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
    from nigwh_sym.applications.barrier import BarrierCall, BarrierPut
    from nigwh_sym.applications.european import EuropeanCall, EuropeanPut
    from nigwh_sym.applications.lookback import LookbackCall, LookbackPut
    from nigwh_sym.applications.options import PerpetualCall, PerpetualPut
    from nigwh_sym.applications.ruin import Ruin
    from nigwh_sym.horizon.extrema import Horizon
    from nigwh_sym.horizon.passage import FirstPassage
    from nigwh_sym.pages.display import latex
    from nigwh_sym.pages.report import report
    from nigwh_sym.proving.proof import prove
    from nigwh_sym.quantities.evaluation import evaluate
    from nigwh_sym.theory.process import NIG
    from nigwh_sym.theory.roots import Case
    from nigwh_sym.theory.wiener_hopf import WienerHopf
    from nigwh_sym.verification.contour import contour_cgf, contour_moment
    from nigwh_sym.verification.identities import verify_cumulants
    from nigwh_sym.verification.simulation import simulate

__version__ = "0.1.0"

__all__ = [
    "NIG",
    "BarrierCall",
    "BarrierPut",
    "Case",
    "EuropeanCall",
    "EuropeanPut",
    "FirstPassage",
    "Horizon",
    "InputError",
    "LimitError",
    "LookbackCall",
    "LookbackPut",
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
    "EuropeanCall": "applications.european",
    "EuropeanPut": "applications.european",
    "Horizon": "horizon.extrema",
    "FirstPassage": "horizon.passage",
    "BarrierCall": "applications.barrier",
    "BarrierPut": "applications.barrier",
    "LookbackCall": "applications.lookback",
    "LookbackPut": "applications.lookback",
    "WienerHopf": "theory.wiener_hopf",
    "contour_cgf": "verification.contour",
    "contour_moment": "verification.contour",
    "evaluate": "quantities.evaluation",
    "latex": "pages.display",
    "prove": "proving.proof",
    "report": "pages.report",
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


def _shown_by(name: str) -> Callable[..., str | None]:
    return lambda *args: getattr(import_module(f"{__name__}.pages.display"), name)(*args)


_hooks.update({name: _shown_by(name) for name in ("notebook_latex", "sympy_latex")})
