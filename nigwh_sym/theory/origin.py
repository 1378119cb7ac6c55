"""How a process was given. It is wording for pages, and no part of the process's identity."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Rational

from sympy import Expr, Float

from nigwh_sym.algebra.printing import text
from nigwh_sym.reading.parameters import read_positive
from nigwh_sym.reading.scalars import Given, read_parameter

_POSITIVE = ("delta", "scale", "variance", "alpha_bar", "sigma", "shape", "time")


@dataclass(frozen=True)
class Argument:
    """One number of a call: its name, its exact value, and the text that it was given as."""

    name: str
    value: Expr
    typed: str

    @classmethod
    def of(cls, name: str, value: Expr, given: Given | None = None) -> Argument:
        """A number that was computed, and not given, is worded as SymPy prints it.

        >>> from sympy import S
        >>> Argument.of("rate", S(367) / 10000, 0.0367).typed
        '0.0367'
        """
        if isinstance(given, str):
            return cls(name, value, given.strip())
        is_decimal = isinstance(given, Float) or not isinstance(given, Rational | Expr | None)
        return cls(name, value, str(given) if is_decimal else text(value))


@dataclass(frozen=True)
class Origin:
    """The call that makes a process: `constructor(*arguments)`, and perhaps `.risk_neutral`.

    `constructor` is "NIG", or the name of one of its class methods, such as "from_alpha_beta".
    With a `rate`, the drift is the risk-neutral one, and the location is not among the arguments.
    """

    constructor: str
    arguments: tuple[Argument, ...]
    rate: Argument | None = None
    dividend: Argument | None = None

    def __getitem__(self, name: str) -> Argument:
        return {argument.name: argument for argument in self.arguments}[name]

    def risk_neutral(self, rate: Argument, dividend: Argument) -> Origin:
        kept = tuple(x for x in self.arguments if x.name not in ("mu", "loc", "mean"))
        return Origin(self.constructor, kept, rate, dividend)


def read_arguments(**given: Given) -> tuple[Argument, ...]:
    return tuple(
        Argument.of(name, (read_positive if name in _POSITIVE else read_parameter)(x, name), x)
        for name, x in given.items()
    )
