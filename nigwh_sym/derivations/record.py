"""A derivation and its steps."""

from __future__ import annotations

import io
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sympy import Add, Basic, Expr, Function, Mul, Pow, Tuple
from sympy.core.function import AppliedUndef

from nigwh_sym.derivations import page
from nigwh_sym.derivations.calculus import Method
from nigwh_sym.derivations.checking import Check, check
from nigwh_sym.derivations.domain import Domain
from nigwh_sym.documents import Block, Section, as_latex, as_markdown, as_text, plain
from nigwh_sym.typesetting import Page
from nigwh_sym.typesetting.numbers import DIGITS
from nigwh_sym.typesetting.ordering import Held
from nigwh_sym.typesetting.page import NewNames

_SCREEN_WIDTH = 480.0


@dataclass(frozen=True, repr=False)
class Step:
    """name = formula, in letters, for a `reason`; then the `substitution` and its `result`.

    Four `Tuple`s stand for several equations. Where there is nothing to work out, the substitution
    and the result repeat the formula, and a letter that the reason defines is its own formula.
    `sign` claims the sign of the last result, and `source` names the theorem that a step cites.
    The reason says what is `positive` from here on, and by which `methods` integrals are done.
    """

    reason: str
    name: Basic
    formula: Basic
    substitution: Basic
    result: Basic
    sign: int | None = None
    source: str | None = None
    positive: tuple[Expr, ...] = ()
    methods: tuple[tuple[int, Method], ...] = ()

    @property
    def equations(self) -> Iterator[tuple[Basic, ...]]:
        """The name, the formula, the substitution and the result of each equation."""
        sides = (self.name, self.formula, self.substitution, self.result)
        return zip(*sides, strict=True) if isinstance(self.name, Tuple) else iter([sides])

    def __repr__(self) -> str:
        return f"<Step: {plain(self.reason)}>"

    def __str__(self) -> str:
        return as_text(page.alone(self, DIGITS))

    def _repr_markdown_(self) -> str:
        return as_markdown(page.alone(self, DIGITS), Page(_SCREEN_WIDTH))

    def __reduce__(self) -> tuple[Callable[[bytes], Step], tuple[bytes]]:
        stream = io.BytesIO()
        _Verbatim(stream).dump(tuple(vars(self).values()))
        return _restored, (stream.getvalue(),)


class _Verbatim(pickle.Pickler):
    """SymPy works out an expression as it unpickles it, and a formula must stay as written."""

    def reducer_override(self, obj: object) -> Any:
        if not isinstance(obj, Add | Mul | Pow | Function) or isinstance(obj, AppliedUndef | Held):
            return NotImplemented
        return NotImplemented if obj.is_Matrix else (partial(obj.func, evaluate=False), obj.args)


def _restored(fields: bytes) -> Step:
    return Step(*pickle.loads(fields))


@dataclass(frozen=True, repr=False)
class Derivation:
    """An argument in letters, from `premises` by `steps` to a `conclusion`. Get one from `derive`.

    `given` holds the values of the parameters. The closing table shows `digits` digits, which
    `dataclasses.replace` changes.
    """

    title: str
    setting: str
    given: tuple[tuple[Expr, Expr], ...]
    steps: tuple[Step, ...]
    conclusion: str
    domain: Domain = field(compare=False)
    digits: int = DIGITS
    premises: tuple[Step, ...] = ()
    opening: tuple[Block, ...] = field(default=(), compare=False)

    def check(self) -> Check:
        """Check the steps as they are displayed, and say of each how it stands."""
        return check(self)

    def document(
        self, *, numbers: str = "auto", substitutions: bool | None = None, framed: bool = True
    ) -> Section:
        """The page, in no format yet. Unless `framed`, it has no opening, and no closing table,
        and does not recall what other derivations show.

        `numbers` is "auto", "exact" or "decimal". Substitutions appear where they are short,
        unless `substitutions` turns them on or off.
        """
        return page.document(self, numbers, substitutions, framed)

    def latex(
        self,
        *,
        width: float = 345.0,
        names: NewNames | None = None,
        numbers: str = "auto",
        substitutions: bool | None = None,
    ) -> str:
        """Text-mode LaTeX for the body of a document. It needs amsmath and amssymb."""
        document = self.document(numbers=numbers, substitutions=substitutions)
        return as_latex(document, Page(width, names))

    def markdown(
        self,
        *,
        width: float = _SCREEN_WIDTH,
        names: NewNames | None = None,
        numbers: str = "auto",
        substitutions: bool | None = None,
    ) -> str:
        """Markdown, with formulas for MathJax or KaTeX."""
        document = self.document(numbers=numbers, substitutions=substitutions)
        return as_markdown(document, Page(width, names))

    def __str__(self) -> str:
        return as_text(self.document())

    def __repr__(self) -> str:
        return f"<Derivation in {len(self.steps)} steps: {plain(self.title)}>"

    def _repr_markdown_(self) -> str:
        return self.markdown()
