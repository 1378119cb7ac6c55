"""Where the values of a page are compared, when exact algebra cannot compare them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

from sympy import Basic, Expr, Symbol

from nigwh_sym.algebra.node import Hypotheses
from nigwh_sym.derivations.scope import at
from nigwh_sym.proving.sampling import Point
from nigwh_sym.proving.setting import Setting
from nigwh_sym.theory.process import NIG

_TRIES = 2000


@dataclass(frozen=True)
class Domain:
    """The user's symbols, what is assumed of them, and a typical value of each variable."""

    process: NIG
    symbols: frozenset[Symbol]
    assumed: Hypotheses
    variables: tuple[tuple[Basic, Expr], ...]

    def points(self) -> list[Point]:
        """Up to two seeded choices of all symbols and variables."""
        setting = Setting.of(list(self.symbols), self.assumed)
        return [
            {**point, **{name: at(value, point) for name, value in self.variables}}
            for point in (islice(setting.samples(_TRIES), 2) if self.symbols else [{}])
        ]
