"""A derivation and its steps."""

from __future__ import annotations

import io
import pickle
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sympy import Add, Basic, Expr, Function, Mul, Pow, Tuple
from sympy.core.function import AppliedUndef

from nigwh_sym.derivations import rendering
from nigwh_sym.derivations.checking import Check, Domain, check
from nigwh_sym.typesetting import Page
from nigwh_sym.typesetting.ordering import Held

_SCREEN_WIDTH = 480.0
_DIGITS = 10


@dataclass(frozen=True, repr=False)
class Step:
    """name = formula = substitution = result, for a one-sentence `reason`.

    The formula is general, in names from earlier steps; the result is the engine's own value.
    Four `Tuple`s stand for several such equations. `sign` claims the sign of the result, and
    `source` names the theorem that a step cites.
    """

    reason: str
    name: Basic
    formula: Basic
    substitution: Basic
    result: Basic
    sign: int | None = None
    source: str | None = None

    def __repr__(self) -> str:
        return f"<Step: {rendering.plain(self.reason)}>"

    def __str__(self) -> str:
        return rendering.step_text(self, _DIGITS)

    def _repr_markdown_(self) -> str:
        return rendering.step_markdown(self, Page(_SCREEN_WIDTH), _DIGITS)

    def __reduce__(self) -> tuple[Any, ...]:
        stream = io.BytesIO()
        _Verbatim(stream).dump(tuple(vars(self).values()))
        return _restored, (stream.getvalue(),)

    def _equations(self) -> Iterator[tuple[Basic, ...]]:
        sides = (self.name, self.formula, self.substitution, self.result)
        return zip(*sides, strict=True) if isinstance(self.name, Tuple) else iter([sides])


class _Verbatim(pickle.Pickler):
    """SymPy works out an expression as it unpickles it, and a substitution must stay undone."""

    def reducer_override(self, obj: Any) -> Any:
        is_operation = isinstance(obj, Add | Mul | Pow | Function) and not obj.is_Matrix
        if is_operation and not isinstance(obj, AppliedUndef | Held):
            return partial(obj.func, evaluate=False), obj.args
        return NotImplemented


def _restored(fields: bytes) -> Step:
    return Step(*pickle.loads(fields))


@dataclass(frozen=True, repr=False)
class Derivation:
    """Steps from the values that are `given` to a `conclusion`. Get one from `derive`.

    Beside a result that is a number it shows `digits` digits; `dataclasses.replace` changes that.
    """

    title: str
    setting: str
    given: tuple[tuple[Expr, Expr], ...]
    steps: tuple[Step, ...]
    conclusion: str
    _domain: Domain = field(compare=False)
    digits: int = _DIGITS

    def check(self) -> Check:
        """Check the steps as they are displayed, and say of each how it stands."""
        return check(self.given, self.steps, self._domain)

    def latex(self, *, width: float = 345.0, names: Mapping[Any, str] | None = None) -> str:
        """Text-mode LaTeX for the body of a document. It needs amsmath and amssymb."""
        return rendering.latex(self, Page(width, {} if names is None else names))

    def markdown(
        self, *, width: float = _SCREEN_WIDTH, names: Mapping[Any, str] | None = None
    ) -> str:
        """Markdown, with formulas for MathJax or KaTeX."""
        return rendering.markdown(self, Page(width, {} if names is None else names))

    def __str__(self) -> str:
        return rendering.text(self)

    def __repr__(self) -> str:
        return f"<Derivation in {len(self.steps)} steps: {rendering.plain(self.title)}>"

    def _repr_markdown_(self) -> str:
        return self.markdown()
