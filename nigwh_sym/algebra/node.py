"""What the evaluator, the prover and the printers ask of a named quantity."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple, Protocol, Self, runtime_checkable

from sympy import Basic, Expr, Rel, Symbol
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from nigwh_sym._display import Displayed, hooks
from nigwh_sym._limits import MAX_DIGITS
from nigwh_sym.algebra.printing import is_long, text
from nigwh_sym.numeric.ball import Ball

if TYPE_CHECKING:
    from nigwh_sym.algebra.surds import Element, Field


class Encloser(Protocol):
    """What a node is given, to enclose other expressions at the working precision."""

    def __call__(self, expr: Expr, /) -> Ball: ...

    def together(self, exprs: Sequence[Expr], /) -> list[Ball]:
        """A ball around each, with the nodes of one `batch` among them enclosed at once."""


class Hypotheses(NamedTuple):
    """What a process, a law or a quantity asks of its symbols. `implied` follows from the rest."""

    real: frozenset[Symbol] = frozenset()
    stated: tuple[Rel, ...] = ()
    implied: tuple[Rel, ...] = ()

    def joined(self, *others: Hypotheses) -> Hypotheses:
        real, stated, implied = zip(self, *others, strict=True)
        relations = (tuple(dict.fromkeys(chain(*groups))) for groups in (stated, implied))
        return Hypotheses(frozenset().union(*real), *relations)


@runtime_checkable
class Conditional(Protocol):
    """Anything that tells the prover its hypotheses, by being part of a claim or being `given`."""

    def hypotheses(self) -> Hypotheses: ...


class Rule(NamedTuple):
    """An opaque node equals `value`. The prover uses that if all of `when` hold.

    A node of the same family holds if the prover has met its equal, and all else if it is zero.
    """

    when: tuple[Expr, ...]
    value: Expr


Invariants = tuple[type, Sequence[Basic]]
# A change of variables: an equal expression, the same one to leave it opaque, or None to pass.
View = Callable[[Expr], Expr | None]


class WholeInCse:
    """Keeps `sympy.cse` from taking an expression apart.

    It would put symbols in the place of a law, of exact parameters and of what holds a bound
    variable, and it has no hook to say no. It sees only the symbols, whose names it must avoid.
    """

    __slots__ = ()

    @property
    def args(self: Basic) -> tuple[Basic, ...]:
        caller = sys._getframe(1)
        if caller.f_globals.get("__name__") != "sympy.simplify.cse_main":
            return self._args
        return tuple(self.free_symbols) if caller.f_code.co_name == "_find_repeated" else ()


class Node(WholeInCse, Displayed, Expr):
    """A SymPy expression that has a name and knows its own definition."""

    is_commutative = True

    @property
    def max_digits(self) -> int:
        return MAX_DIGITS

    @property
    def is_rigorous(self) -> bool:
        """Whether `enclose` bounds its error, rather than estimating it."""
        return True

    @property
    def shows_definition(self) -> bool:
        """Whether the quantity is unfolded when it is printed alone."""
        return False

    @property
    def is_named(self) -> bool:
        """Whether a formula shows it by a name, which a page then has to define."""
        return type(self).latex_name is not Node.latex_name

    @property
    def letter(self) -> str:
        """The name of the symbol whose place it takes among terms and factors, if there is one."""
        return ""

    @property
    def definition(self) -> Expr | None:
        """The quantity unfolded one step, or None if it is defined by an equation."""
        return None

    @property
    def is_its_definition(self) -> bool:
        """Whether its digits come from `definition`, and from no method of its own."""
        return type(self).enclose is Node.enclose

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def enclose(self, at: Encloser) -> Ball:
        """A ball around the value, at the working precision. `at` encloses any other expression."""
        return at(self.definition)

    def enclose_rigorously(self, at: Encloser) -> Ball | None:
        """A ball that is certain, where `enclose` only estimates. None if there is no way."""
        equivalent = self.equivalent()
        return None if equivalent is None else at(equivalent)

    @property
    def batch(self) -> Hashable | None:
        """Nodes of one class and one batch, such as a law at many points, can share work."""
        return None

    @classmethod
    def enclose_together(cls, nodes: Sequence[Self], at: Encloser) -> Sequence[Ball]:
        """A ball around each of two or more distinct nodes of one batch."""
        return [node.enclose(at) for node in nodes]

    def landmarks(self) -> Sequence[Expr]:
        """Expressions, besides its arguments, at whose zeros it has a kink or a narrow peak."""
        return ()

    def closed_form(self) -> Expr | None:
        """What `doit` puts in its place, or None if there is no plain form."""
        return self.definition

    def equivalent(self) -> Expr | None:
        """An equal expression for the prover to work on. None leaves the quantity opaque."""
        return self.definition

    def invariants(self) -> Invariants:
        """A family, and what the value depends on. Opaque quantities alike in these are equal."""
        return type(self), self.args

    def conjugated(self) -> Expr | None:
        """The complex conjugate, if it is a quantity too."""
        return self if self.is_extended_real else None

    def rules(self) -> Iterable[Rule]:
        """How an opaque quantity is related to others of its family."""
        return ()

    def views(self) -> Sequence[View]:
        """Other ways to read a claim that holds this quantity, to be tried in turn."""
        return ()

    @property
    def is_linear(self) -> bool:
        return type(self).linear_form is not Node.linear_form

    def linear_form(self, field: Field) -> list[tuple[Element, Expr]] | None:
        """Coefficients in `field` and the constants they multiply, if that is the definition."""
        return None

    def text_name(self, printer: Printer) -> str:
        """The name in SymPy's syntax. By default the quantity has none, and is written out."""
        written = text(self.definition)
        return written if printer._print_level == 1 else f"({written})"

    def latex_name(self, printer: Printer) -> str | None:
        """The name in the paper's notation, or None if the quantity is to be written out."""
        return None

    def _sympystr(self, printer: Printer) -> str:
        if self.shows_definition and printer._print_level == 1:
            return text(self.doit())
        return self.text_name(printer)

    def _pretty(self, printer: Printer) -> prettyForm:
        is_alone = printer._print_level == 1
        if is_alone and self.shows_definition and not is_long(plain := self.doit()):
            return printer._print(plain)
        name = text(self) if is_alone else text([self])[1:-1]
        return printer._print(Symbol(name)) if name.isidentifier() else prettyForm(name)

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return str(hooks["sympy_latex"](self, printer, exp))


def named_in(*formulas: Basic) -> list[Node]:
    """The quantities that the formulas show by name, each once, in the order of their places."""
    seen: dict[Basic, None] = {}
    pending = list(reversed(formulas))
    while pending:
        if (part := pending.pop()).args and part not in seen:
            seen[part] = None
            is_node = isinstance(part, Node)  # whose law is not shown
            pending += (x for x in reversed(part.args) if isinstance(x, Expr) or not is_node)
    return [part for part in seen if isinstance(part, Node) and part.is_named]


def parts(expr: Basic) -> Iterator[Basic]:
    """Each distinct subexpression once, the inner ones first."""
    seen: set[Basic] = set()
    stack = [(expr, False)]
    while stack:
        part, opened = stack.pop()
        if opened:
            yield part
        elif isinstance(part, Basic) and part not in seen:
            seen.add(part)
            stack += [(part, True), *((inner, False) for inner in reversed(part.args))]


def carried(*exprs: Basic) -> Hypotheses:
    """The hypotheses of the laws and quantities in the expressions, on their free symbols."""
    symbols = frozenset().union(*(x.free_symbols for x in exprs))
    members = parts(Basic(*exprs)) if symbols else ()
    found = (x.hypotheses() for x in members if hasattr(x, "hypotheses"))
    real, *groups = Hypotheses().joined(*found)
    own = (tuple(x for x in relations if x.free_symbols <= symbols) for relations in groups)
    return Hypotheses(real & symbols, *own)


def size(expr: Basic) -> int:
    """About how many bits the exact numbers in an expression have, once powers are expanded."""
    sizes: dict[Basic, int] = {}

    def measure(part: Basic) -> int:
        if part.is_Rational:
            return int(part.p.bit_length() + part.q.bit_length())
        if part not in sizes:
            sizes[part] = sum(map(measure, part.args))
            if part.is_Pow and part.exp.is_Rational:
                sizes[part] = measure(part.base) * -(-abs(part.exp.p) // part.exp.q)
        return sizes[part]

    return measure(expr)
