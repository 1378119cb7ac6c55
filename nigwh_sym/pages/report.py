"""One standalone LaTeX document for a parameter set, from the roots to the approximants."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sympy import Add, Expr, Symbol

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.printing import brief
from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.derivations import rendering
from nigwh_sym.derivations.factor import factor
from nigwh_sym.derivations.measure import thorin_measure
from nigwh_sym.derivations.moments import read_derived_order
from nigwh_sym.derivations.roots import case
from nigwh_sym.derivations.scope import HeldSum, Name
from nigwh_sym.errors import InputError, UndecidedError
from nigwh_sym.pages.display import Shown, rows
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.reading.scalars import read_count
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.wiener_hopf import WienerHopf, extremum, read_factorization
from nigwh_sym.typesetting import Page, Row, escape_text, prose, table
from nigwh_sym.verification.identities import verify_cumulants

_WIDTH = 430
_PREAMBLE = rf"""\documentclass{{article}}
\usepackage{{amsmath,amssymb}}
\setlength{{\textwidth}}{{{_WIDTH}pt}}
\setlength{{\oddsidemargin}}{{15pt}}
\setlength{{\topmargin}}{{-20pt}}
\setlength{{\textheight}}{{610pt}}
\sloppy
\raggedbottom
\begin{{document}}"""
_TITLE = "The Wiener-Hopf factorization of a normal inverse Gaussian process"
_CREDIT = (
    "The notation is that of D. Hackmann, Wiener-Hopf Factorization for the Normal Inverse "
    "Gaussian Process, arXiv:1902.08804 (2019). Every formula is exact, and was computed by "
    "nigwh_sym."
)


def report(
    wh: WienerHopf,
    title: str | None = None,
    *,
    order: int = 4,
    n: int = 3,
    digits: int = 15,
    names: Mapping[Any, str] | None = None,
) -> str:
    """The source of a document for pdflatex. The `title` is text, never LaTeX.

    It shows moments and cumulants up to `order`, approximants with `n` terms, and tables with
    `digits` digits. With symbols it has no tables, and leaves out what needs an open case.
    """
    wh = read_factorization(wh)
    if not isinstance(title, str | None):
        raise InputError(f"title = {brief(title)} is not text. Give a string.")
    writer = _Writer(
        Page(_WIDTH, {} if names is None else names),
        read_derived_order(order, "order"),
        read_derived_order(n, "n"),
        read_count(digits, "digits", least=1, most=MAX_INTEGRAL_DIGITS),
    )
    heading = escape_text(_TITLE if title is None else title)
    parts = [
        _PREAMBLE,
        rf"{{\centering\Large\relax {heading}\par}}\bigskip",
        writer.paragraph(_CREDIT),
        r"\section{Roots and case}",
        rendering.latex(case(wh), writer.page, titled=False),
        *writer.law(wh, 1),
        *writer.law(wh, -1),
        *writer.identity(wh),
        r"\end{document}",
    ]
    return "\n\n".join(parts) + "\n"


def _in_order(combination: Expr, symbols: Sequence[Symbol]) -> Expr:
    terms = Add.make_args(combination)
    return HeldSum(*(term for symbol in symbols for term in terms if term.has(symbol)))


class _Writer:
    def __init__(self, page: Page, order: int, n: int, digits: int) -> None:
        self.page, self._orders, self._n, self._digits = page, range(1, order + 1), n, digits

    def paragraph(self, text: str, shown: Shown = ()) -> str:
        """The text, and the formulas of what is `shown`."""
        return rendering.paragraph(prose(text), [x for x in shown if isinstance(x, Row)], self.page)

    def _table(self, header: Sequence[Any], columns: Sequence[Sequence[Any]]) -> str:
        """Numbered rows of digits, or nothing if the values are formulas."""
        if any(value.free_symbols for column in columns for value in column):
            return ""
        values = zip(*evaluate(columns, self._digits), strict=True)
        arrays = table(header, [(i, *row) for i, row in enumerate(values, 1)], self.page)
        return "\n".join(f"\\[\n{array}\n\\]" for array in arrays)

    def law(self, wh: WienerHopf, side: int) -> Iterator[str]:
        yield rf"\section{{{'The supremum' if side > 0 else 'Minus the infimum'}}}"
        try:
            law = extremum(wh, side)
        except InputError:
            yield self.paragraph("With $q = 0$ and this drift $θ + μ$, it is infinite.")
            return
        for heading, derive in (("The Thorin measure", thorin_measure), ("The factor", factor)):
            yield rf"\subsection{{{heading}}}"
            try:
                yield rendering.latex(derive(law), self.page, titled=False)
            except UndecidedError:
                yield self.paragraph("Its form depends on the case, which the symbols leave open.")
        yield from self._moments(law)
        yield from self._approximant("The exponential mixture", law.exponential_mixture(self._n))
        try:
            if law.is_ggc:
                yield from self._approximant(
                    "The gamma convolution", law.gamma_convolution(self._n)
                )
        except UndecidedError:
            return

    def _moments(self, law: Extremum) -> Iterator[str]:
        moments = [law.thorin.moment(k) for k in self._orders]
        constants = [Row(Name(f"T_{i}"), t) for i, t in enumerate(law.thorin.constants)]
        yield r"\subsection{Moments}"
        yield self.paragraph("The moments of $τ$ are combinations of four constants.", constants)
        symbols = [row.sides[0] for row in constants]
        forms = [Row(moment, _in_order(moment.in_terms_of(symbols), symbols)) for moment in moments]
        yield self.paragraph(" ".join(["They are", *map(str, rows(moments[0])[1:])]) + ":", forms)
        columns = [moments, *([f(k) for k in self._orders] for f in (law.cumulant, law.moment))]
        if digits := self._table(["k", "m_k", r"\kappa_k", r"\mu_k"], columns):
            text = "The law has the cumulants $κ_k = (k − 1)! m_k$, and the moments $μ_k$."
            yield f"{self.paragraph(text)}\n{digits}"

    def _approximant(self, heading: str, approximant: Approximant) -> Iterator[str]:
        yield rf"\subsection{{{heading}}}"
        text = (
            f"With $n = {approximant.n}$ it matches {approximant.matched_order} cumulants. The "
            "coefficients of its Padé denominator solve this Hankel system."
        )
        yield self.paragraph(text, rows(approximant.hankel))
        stems = (approximant.rate_stem, approximant.residue_stem)
        header = [
            "i",
            *(Symbol(f"{stem}{'_hat' * (approximant.law.side < 0)}_i") for stem in stems),
        ]
        digits = self._table(header, [approximant.rates, approximant.residues])
        text = "The rates are the zeros of that denominator, and the residues there give the rest."
        yield f"{self.paragraph(text, rows(approximant))}\n{digits}"

    def identity(self, wh: WienerHopf) -> Iterator[str]:
        if wh.q == 0:
            return
        proof = verify_cumulants(wh, len(self._orders))
        sides = list(zip(*map(proof.sides, self._orders), strict=True))
        yield r"\section{The cumulant identity}"
        yield self.paragraph(
            "The cumulants of the two factors add up to those of $X$.", rows(proof)
        )
        yield self.paragraph(f"This is {proof.verdict}: {proof.evidence}.")
        exact = [Row(rf"\kappa_{{{k}}}(X_{{e(q)}})", x) for k, x in enumerate(sides[0], 1)]
        digits = self._table(["k", r"\text{left side}", r"\text{right side}"], sides)
        yield f"{self.paragraph('The left side comes from $ψ$ alone.', exact)}\n{digits}"
