"""One standalone LaTeX document for a parameter set: the results, and then their derivations."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Rel, symbols

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.printing import brief
from nigwh_sym.derivations.factor import factor
from nigwh_sym.derivations.frame import lean, opening
from nigwh_sym.derivations.identity import cumulant_identity
from nigwh_sym.derivations.measure import thorin_measure
from nigwh_sym.derivations.moments import read_derived_order, thorin_moment
from nigwh_sym.derivations.pade import hankel
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.roots import case
from nigwh_sym.documents import Paragraph, Section, Side, Table, as_latex
from nigwh_sym.errors import InputError, UndecidedError
from nigwh_sym.pages.results import Results
from nigwh_sym.reading.scalars import read_count
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import domain_of
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization, roots_at
from nigwh_sym.typesetting import Page, escape_text, inline
from nigwh_sym.typesetting.numbers import Numbers, read_numbers
from nigwh_sym.typesetting.page import NewNames

_WIDTH = 430
_DERIVED_ORDER = 2  # the least at which every kind of term appears
_PREAMBLE = rf"""\documentclass{{article}}
\usepackage{{amsmath,amssymb}}
\setlength{{\textwidth}}{{{_WIDTH}pt}}
\setlength{{\oddsidemargin}}{{15pt}}
\setlength{{\topmargin}}{{-30pt}}
\setlength{{\textheight}}{{635pt}}
\raggedbottom
\begin{{document}}"""
_TITLE = "The Wiener-Hopf factorization of a normal inverse Gaussian process"
_CREDIT = (
    "The notation follows D. Hackmann, Wiener-Hopf Factorization for the Normal Inverse Gaussian "
    "Process, arXiv:1902.08804 (2019). Every result is exact, and was computed by nigwh_sym. "
    "Decimals are rounded."
)


def report(
    wh: WienerHopf,
    title: str | None = None,
    *,
    order: int = 4,
    n: int = 3,
    digits: int = 15,
    names: NewNames | None = None,
    numbers: Numbers = "auto",
    substitutions: bool | None = None,
    derivations: bool = True,
) -> str:
    """The source of a document for pdflatex. The `title` is text, never LaTeX.

    The results have moments and cumulants up to `order`, approximants with `n` terms, and tables
    with `digits` digits. With symbols they have no tables, and leave out what needs an open case.
    The `derivations` follow them, with `numbers` and `substitutions` as in `Derivation.latex`.
    """
    wh, numbers = read_factorization(wh), read_numbers(numbers)
    for name, value, kinds, wanted in (
        ("title", title, str | None, "is not text. Give a string"),
        ("derivations", derivations, bool, "must be True or False"),
        ("substitutions", substitutions, bool | None, "must be True, False or None"),
    ):
        if not isinstance(value, kinds):
            raise InputError(f"{name} = {brief(value)} {wanted}.", argument=name)
    page = Page(_WIDTH, names)
    order, n = read_derived_order(order, "order"), read_derived_order(n, "n")
    digits = read_count(digits, "digits", least=1, most=MAX_INTEGRAL_DIGITS)
    results = Results(wh, order, n, digits, numbers)
    hypotheses: list[str | Rel] = [*domain_of(wh.process)]
    if roots_at(wh).stated:
        hypotheses.append(f"the case is {wh.case}")
    given = opening(wh.process, wh.q, hypotheses, numbers=numbers, translates=True)
    sections = [Section("Results", [*given, *results.sections()])]
    if derivations:
        listed = set(map(inline, [*_letters(sections[0]), *symbols("theta sigma kappa q")]))
        pages = [
            _embedded(x, numbers, substitutions, listed)
            for x in _derivations(wh, results.laws, order, n)
        ]
        sections.append(Section("Derivations", pages))
    heading = escape_text(_TITLE if title is None else title)
    body = as_latex(Section("", [Paragraph(_CREDIT), *sections]), page, numbered=True)
    parts = [_PREAMBLE, rf"{{\centering\Large\relax {heading}\par}}\bigskip", body]
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"


def _derivations(wh: WienerHopf, laws: list[Extremum], order: int, n: int) -> Iterator[Derivation]:
    """One law serves for both, as the other is the supremum of the mirror process."""
    k = min(order, _DERIVED_ORDER)
    wanted: list[Callable[[], Derivation]] = [partial(case, wh)]
    for law in laws[:1]:
        wanted += [partial(factor, law), partial(thorin_measure, law)]
        wanted += [partial(thorin_moment, law, k), partial(hankel, law.exponential_mixture(n))]
    if wh.q != 0:
        wanted.append(partial(cumulant_identity, wh, k))
    for derive in wanted:
        with suppress(UndecidedError):  # the symbols leave its case open
            yield derive()


def _embedded(
    derivation: Derivation, numbers: Numbers, substitutions: bool | None, listed: set[str]
) -> Section:
    """Its argument, and the table of the letters that are not `listed` yet. It adds those."""
    page = derivation.document(numbers=numbers, substitutions=substitutions, framed=False)
    tables = (x for x in derivation.document(numbers=numbers).blocks if isinstance(x, Table))
    own = [replace(x, rows=[row for row in x.rows if inline(row[0]) not in listed]) for x in tables]
    listed.update(inline(row[0]) for table in own for row in table.rows)
    return replace(page, blocks=[*page.blocks, *map(lean, own)])


def _letters(section: Section) -> Iterator[Side]:
    return (row[0] for x in section.leaves() if isinstance(x, Table) for row in x.rows)
