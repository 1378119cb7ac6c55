"""What the evaluator, the prover and the printers ask of a named quantity."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Protocol, Self

from sympy import Basic, Expr, Symbol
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


class Node(Displayed, Expr):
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
    def definition(self) -> Expr | None:
        """The quantity unfolded one step, or None if it is defined by an equation."""
        return None

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def enclose(self, at: Encloser) -> Ball:
        """A ball around the value, at the working precision. `at` encloses any other expression."""
        return at(self.definition)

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
