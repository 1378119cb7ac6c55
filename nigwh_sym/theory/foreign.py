"""SciPy's objects, and calls of `NIG` in the manner of other tools."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec

from sympy import Expr

from nigwh_sym.errors import InputError, MissingExtraError, PrecisionError
from nigwh_sym.quantities.bulk import members
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.reading.scalars import Given

if TYPE_CHECKING:
    from scipy.stats.distributions import rv_frozen

_Call = ParamSpec("_Call")

_OWN_NAMES = ("theta", "sigma", "kappa", "mu")
_SCIPY_NAMES = ("a", "b", "loc", "scale")
_OTHER_CALLS = {
    "from_alpha_beta": ("alpha", "beta", "delta", "mu"),
    "from_scipy": _SCIPY_NAMES,
    "from_moments": ("mean", "variance", "skewness", "excess_kurtosis"),
    "from_ghyp": ("alpha_bar", "mu", "sigma", "gamma"),
    "from_rugarch": ("mu", "sigma", "skew", "shape"),
}


def explaining(init: Callable[_Call, None]) -> Callable[_Call, None]:
    """Answer a call in another tool's manner with the call to write. The signature stays."""

    @wraps(init)
    def checked(*args: _Call.args, **named: _Call.kwargs) -> None:
        if len(args) > 1 or named.keys() | {"mu"} != set(_OWN_NAMES):
            raise CallError(_misuse(args[1:], named))
        init(*args, **named)

    return checked


class CallError(InputError, TypeError):
    """Arguments that NIG does not take. Python would raise a `TypeError` for them."""


def frozen_scipy_law(*exact: Expr) -> rv_frozen:
    """`norminvgauss` for the exact a, b, loc and scale."""
    try:
        from scipy.stats import norminvgauss
    except ImportError:
        raise MissingExtraError.naming("to_scipy", "scipy", "scipy") from None
    if symbols := set().union(*(x.free_symbols for x in exact)):
        names = ", ".join(sorted(map(str, symbols)))
        raise InputError(f"SciPy takes numbers, and this law has the symbols {names}.")
    a, b, loc, scale = floats = tuple(map(float, evaluate(exact, 25)))
    if not (all(map(math.isfinite, floats)) and abs(b) < a and scale > 0):
        raise PrecisionError(
            f"In floats, a = {a}, b = {b}, loc = {loc} and scale = {scale} are no NIG law. "
            "Use at(t), which is exact."
        )
    return norminvgauss(a, b, loc=loc, scale=scale)


def scipy_arguments(law: object) -> tuple[Given, ...] | None:
    """a, b, loc and scale of a frozen `norminvgauss` or of a fit. None for anything else."""
    if hasattr(law, "dist") and hasattr(law, "args") and hasattr(law, "kwds"):
        if (name := getattr(law.dist, "name", None)) != "norminvgauss":
            raise InputError(
                f"This is a frozen {name}, and not a frozen norminvgauss.", argument="a"
            )
        named = dict(zip(_SCIPY_NAMES, law.args, strict=False))
        named = {"loc": 0, "scale": 1, **named, **law.kwds}
        return tuple(named[name] for name in _SCIPY_NAMES)
    values = members(getattr(law, "params", law))  # `scipy.stats.fit` keeps its tuple there
    if values is not None and not 2 <= len(values) <= 4:
        raise InputError(
            f"A fit is (a, b, loc, scale), and this has {len(values)} members. For data, "
            "give scipy.stats.norminvgauss.fit(data).",
            argument="a",
        )
    return None if values is None else tuple(values)


def _misuse(positional: Sequence[object], names: Collection[str]) -> str:
    """What to write instead of a call of NIG with these arguments."""
    usage = "NIG(theta=…, sigma=…, kappa=…, mu=0)"
    if positional:
        return (
            f"NIG takes its parameters by name, since tools order them differently. Write {usage}, "
            "or NIG.from_alpha_beta(alpha, beta, delta, mu), or NIG.from_scipy(a, b, loc, scale)."
        )
    unknown = [name for name in names if name not in _OWN_NAMES]
    if not unknown:
        missing = [name for name in _OWN_NAMES[:3] if name not in names]
        return f"NIG needs {' and '.join(missing)}. Write {usage}."
    start = f"NIG has no parameter {unknown[0]}."
    if "nu" in unknown:
        return (
            f"{start} If nu is the variance of the clock, as for variance gamma, it is kappa here. "
            f"Write {usage}."
        )
    call = max(_OTHER_CALLS, key=lambda call: len(set(unknown) & set(_OTHER_CALLS[call])))
    if set(unknown).isdisjoint(_OTHER_CALLS[call]):
        return f"{start} Write {usage}."
    return f"{start} Write NIG.{call}({', '.join(f'{x}=…' for x in _OTHER_CALLS[call])})."
