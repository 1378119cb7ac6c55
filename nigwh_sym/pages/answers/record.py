"""An answer, and the parts that many answers share. Each value is exact, and has a key in JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from sympy import Expr

from nigwh_sym.derivations.frame import risk_neutral, typed
from nigwh_sym.documents import Block, Equation, Name, Paragraph, Section, Side, Table
from nigwh_sym.documents.data import facts_of
from nigwh_sym.theory.process import NIG, origin_of
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.typesetting.symbols import symbol_latex

_GREEK = ("theta", "sigma", "kappa", "mu", "alpha", "beta", "delta", "rho", "zeta")
_TOOLS = {
    "from_scipy": "as in SciPy's norminvgauss",
    "from_ghyp": "as in R's ghyp",
    "from_rugarch": "as in R's rugarch",
    "from_moments": "as moments at time 1",
}


@dataclass(frozen=True)
class Column(Name):
    """A page shows the closed forms of the first `featured` rows, below the table.

    An `exact` column shows a short exact value in place of its decimal.
    """

    key: str
    featured: int = 0
    exact: bool = False


class Line(Equation):
    """A name and its value."""

    sides: tuple[Name, Expr]


class Listing(Table):
    """Rows of values. A plain int is an index, and stays an integer in JSON."""

    header: Sequence[Column]


@dataclass(frozen=True)
class Answer:
    """`holds` is false if the answer is that an identity was not proved.

    If the user has picked the values one by one, a page shows their closed forms even if long.
    """

    command: str
    blocks: Sequence[Block]
    holds: bool = True
    is_picked: bool = False

    @property
    def document(self) -> Section:
        return Section("", self.blocks)

    def values(self) -> Iterator[Expr]:
        return _values_in(facts_of(self.document))

    def featured(self) -> Iterator[Expr]:
        """The values whose closed forms matter most."""
        for block in self.document.leaves():
            if isinstance(block, Line):
                yield block.sides[-1]
            elif isinstance(block, Listing):
                for head, *cells in zip(block.header, *block.rows, strict=True):
                    yield from cells[: head.featured]


def _values_in(facts: object) -> Iterator[Expr]:
    if isinstance(facts, Expr):
        yield facts
    elif isinstance(facts, Mapping | list):
        for fact in facts.values() if isinstance(facts, Mapping) else facts:
            yield from _values_in(fact)


def named(text: str) -> Name:
    r"""A letter, a Greek letter or words.

    >>> [named(text).tex for text in ("q", "rho_hat", "leading term")]
    ['q', '\\hat{\\rho}', '\\text{leading term}']
    """
    is_letter = len(text) == 1 or text.removesuffix("_hat") in _GREEK
    return Name(text, symbol_latex(text)) if is_letter else Name.of_words(text)


def _name(key: str, name: Name | str | None) -> Name:
    return name if isinstance(name, Name) else named(name or key)


def line(key: str, value: Expr, name: Name | str | None = None) -> Equation:
    """One value. With a symbol in it, it is a formula and has no decimal."""
    return Line(_name(key, name), value, key=key)


def column(
    key: str, name: Name | str | None = None, *, featured: int = 0, exact: bool = False
) -> Column:
    head = _name(key, name)
    return Column(head.text, head.tex, key, featured, exact)


def point(key: str) -> Column:
    return column(key, exact=True)


def table(key: str, columns: Sequence[Column | str], rows: Iterable[Sequence[Side]]) -> Table:
    header = [column(x) if isinstance(x, str) else x for x in columns]
    return Listing(header, list(rows), key, [x.key for x in header])


def functions(owner: object, key: str, variable: str, points: Sequence[Expr], *names: str) -> Table:
    """A table of the owner's methods of these names, at each point."""
    rows = ((x, *(getattr(owner, name)(x) for name in names)) for x in points)
    return table(key, [point(variable), *(column(x, x.replace("_", " ")) for x in names)], rows)


def parameters(process: NIG, given_as: NIG | None = None, **more: Expr) -> Section:
    """JSON has θ, σ, κ and μ. A page has what was typed, for `given_as` if that is another."""
    origin = origin_of(given_as or process)
    facts = dict(zip(_GREEK, process.parameters, strict=False))
    tool = _TOOLS.get(origin.constructor)
    name = Name.of_words if tool else named  # another tool's mu and sigma are not our μ and σ
    blocks: list[Block] = [Equation(name(x.name), typed(x, "exact")) for x in origin.arguments]
    blocks += [line(key, value) for key, value in more.items()]
    if origin.rate is not None:
        blocks.append(Paragraph(*risk_neutral(origin.rate, origin.dividend)))
        blocks += [Line(named("mu"), process.mu)] * (given_as is None)
    title = f"Parameters, {tool}" if tool else "Parameters"
    return Section(title, [Paragraph(facts=facts), *blocks], "parameters")


def case(wh: WienerHopf) -> Paragraph:
    return Paragraph(f"Case {wh.case}", facts={"case": str(wh.case)})
