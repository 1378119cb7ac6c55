"""From the flags of a command to the library's objects, and from its answer to text."""

from __future__ import annotations

import math
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from sympy import Basic, S, Symbol

from nigwh_sym._limits import MAX_DIGITS, MAX_HORIZON_ORDER, MAX_ORDER
from nigwh_sym.cli.flags import (
    FORMATS,
    KINDS,
    WAYS,
    Drift,
    Lesson,
    Market,
    Shared,
    Text,
    Way,
    chosen,
    listed,
)
from nigwh_sym.cli.progress import Progress
from nigwh_sym.documents import Section, as_latex, as_text, formula_text
from nigwh_sym.errors import InputError
from nigwh_sym.pages.answers.data import data
from nigwh_sym.pages.answers.laws import Approximation
from nigwh_sym.pages.answers.page import page
from nigwh_sym.pages.answers.record import Answer
from nigwh_sym.pages.answers.sheet import foresee, worked_out
from nigwh_sym.quantities.points import read_real
from nigwh_sym.reading.scalars import Given, read_count
from nigwh_sym.theory.process import NIG
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.typesetting import Page

if TYPE_CHECKING:
    from nigwh_sym.pages.answers.options import Quote

_DRIFTS = ("mu", "loc", "mean")
_POSITIVE = (
    *("sigma", "kappa", "alpha", "delta", "a", "scale", "alpha_bar", "shape", "variance"),
    *("excess_kurtosis", "q", "rate", "strike", "T"),
)
_COLUMNS, _FEWEST_COLUMNS = 100, 40


class Outcome(NamedTuple):
    """What goes to stdout, whether what was to be proved holds, and what goes to stderr."""

    output: str
    holds: bool = True
    message: str = ""


def read_approximation(n: Given, kind: Text, atom: bool) -> Approximation:
    kind = KINDS[0] if kind is None else chosen(kind, "--kind", KINDS)
    if atom and kind != KINDS[0]:
        raise InputError("A gamma convolution has no atom. Leave out --atom, or --kind.")
    return Approximation(kind, n, atom)


def read_stand_in(n: Text, kind: Text, atom: bool) -> Approximation | None:
    if n is None and (kind is not None or atom):
        raise InputError("--kind and --atom choose an approximant. Give its size with -n.")
    return None if n is None else read_approximation(n, kind, atom)


def read_order(order: str, name: str = "order") -> int:
    return read_count(order, name, least=1, most=MAX_ORDER)


def read_orders(order: Text) -> range:
    return (
        range(0)
        if order is None
        else range(1, read_count(order, "order", least=1, most=MAX_HORIZON_ORDER) + 1)
    )


def _give(ways: Sequence[Way]) -> str:
    return f"Give {', or '.join(map(str, ways))}."


def _read_width(width: Text) -> float:
    if width is None:
        return Page().width
    points = read_real(width.strip().removesuffix("pt"), "width")[0]
    return Page(math.inf if points is S.Infinity else points).width


@dataclass
class Job:
    """One run of a command. The form of the output is read first, so a typo costs no waiting."""

    parameters: Mapping[str, str]
    drift: Drift
    flags: Shared
    progress: Progress
    is_symbolic: bool = False

    def __post_init__(self) -> None:
        self.format = chosen(self.flags.format, "--format", FORMATS)
        digits = 15 if self.flags.digits is None else self.flags.digits
        self.digits = read_count(digits, "digits", least=1, most=MAX_DIGITS)
        self.width = _read_width(self.flags.width)

    def taught(self, lesson: Lesson) -> Job:
        return replace(self, is_symbolic=lesson.symbolic)

    def value(self, name: str, text: Text) -> Given:
        """A flag as it was typed. In letters, a name is a symbol, and so is a flag left out."""
        if self.is_symbolic and (text is None or text.isidentifier()):
            assumed = "positive" if name in _POSITIVE else "real"
            return Symbol(text or name, **{assumed: True})
        if text is None:
            raise InputError(f"This needs {listed([name])}.")
        return text

    @property
    def rate(self) -> Given:
        return self.value("rate", self.drift.rate)

    @property
    def process(self) -> NIG:
        """The `stock`, for a command that discounts nothing."""
        if self.drift.rate is not None and not self.drift.is_neutral:
            raise InputError("--rate alone has no use here. Add --risk-neutral, or leave it out.")
        return self.stock

    @cached_property
    def stock(self) -> NIG:
        """The process of the logarithm of a price."""
        X, dividend = self._as_given(), self.drift.dividend
        if not self.drift.is_neutral:
            return X
        if drifts := [x for x in _DRIFTS if x in self.parameters]:
            flag = "--risk-neutral" if self.drift.risk_neutral else "--dividend"
            raise InputError(f"{flag} sets the drift. Leave out {listed(drifts)}, or {flag}.")
        paid = 0 if dividend is None else self.value("dividend", dividend)
        return X.risk_neutral(self.rate, paid)

    def _as_given(self) -> NIG:
        given = self.parameters
        ways = [way for way in WAYS if set(given) <= {*way.needed, *way.allowed}]
        if not ways:
            raise InputError(f"Cannot mix parametrizations, as in {listed(given)}. {_give(WAYS)}")
        constructor, needed, allowed, _ = ways[0]
        construct = getattr(NIG, constructor, NIG)
        if self.is_symbolic:
            return construct(**{x: self.value(x, given.get(x)) for x in needed + allowed})
        if missing := [name for name in needed if name not in given]:
            lack = f"lacks {listed(missing)}" if given else "is missing"
            raise InputError(f"The process {lack}. {_give(ways)}")
        return construct(**{x: 0 for x in allowed if x in _DRIFTS} | dict(given))

    def factorization(self, q: Text, case: Text = None) -> WienerHopf:
        return WienerHopf(self.process, self.value("q", q), case)

    def quote(self, market: Market) -> Quote:
        from nigwh_sym.pages.answers.options import Quote  # which only some commands need

        varied = None if market.greeks else tuple(market.diff or ())
        return Quote(self.stock, self.rate, market.spot or (), varied)

    def grown(self, answer: Callable[[int], Answer], size: int) -> Outcome:
        """The answer of this order or number of terms, unless it would be too long to write."""
        if self.flags.exact:
            foresee(answer, size)
        return self.shown(answer(size))

    def shown(self, answer: Answer) -> Outcome:
        exact, is_page = self.flags.exact, self.format != "json"
        sheet = worked_out(
            answer, self.digits, exact=exact, is_page=is_page, track=self.progress.track
        )
        if is_page:
            document = page(sheet)
            output = self.written(document, sheet.text, sheet.glossary.marks)
        else:
            output = data(sheet) + "\n"
        message = (
            "some closed forms are long, and were left out. --exact writes them." * sheet.is_cut
        )
        return Outcome(output, answer.holds, message)

    def written(
        self,
        document: Section,
        formula: Callable[[Basic], str] = formula_text,
        marks: Mapping[Basic, str] | None = None,
    ) -> str:
        """A document as LaTeX, or as text of the terminal's width."""
        if self.format == "latex":
            return as_latex(document, Page(self.width, marks=marks or {}))
        columns = max(shutil.get_terminal_size((_COLUMNS, 0)).columns, _FEWEST_COLUMNS)
        return as_text(document, sys.maxsize if math.isinf(self.width) else columns, formula) + "\n"
