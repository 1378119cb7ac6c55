"""How every page opens and closes: the parameters as they were typed, and the table of numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from sympy import Add, Expr, Rel, Symbol

from nigwh_sym.algebra.node import named_in
from nigwh_sym.documents import Block, Equation, Name, Paragraph, Side, Table, formula_text
from nigwh_sym.quantities.quantity import Guarded
from nigwh_sym.theory.origin import Argument
from nigwh_sym.theory.process import NIG, origin_of
from nigwh_sym.typesetting import Typesetter
from nigwh_sym.typesetting.numbers import (
    DIGITS,
    Numbers,
    as_typed,
    in_digits,
    is_short,
    relation_to,
    shown,
)
from nigwh_sym.typesetting.ordering import has_minus
from nigwh_sym.typesetting.printer import RELATION_SIGNS

# The other tools' names are set upright: their mu and sigma are not our μ and σ.
_TOOLS = {
    "from_scipy": "whose law at time 1 is SciPy's norminvgauss with ",
    "from_moments": "whose law at time 1 has ",
    "from_ghyp": "whose law at time 1 has, in the terms of ghyp, ",
    "from_rugarch": "whose law at time 1 has, in the terms of rugarch, ",
}
# How each tool's parameters give ours. The drift comes last, as a risk-neutral one replaces it.
_TRANSLATIONS = {
    "from_scipy": ("α = {a}/{scale}", "β = {b}/{scale}", "δ = {scale}", "μ = {loc}"),
    "from_ghyp": ("θ = {gamma}", "σ = {sigma}", "κ = 1/{alpha_bar}", "μ = {mu}"),
    "from_rugarch": (
        r"θ = {sigma} · {skew} · \sqrt{{{shape}}}",
        "σ^2 = {sigma}^2 (1 − {skew}^2)",
        "κ = 1/{shape}",
        "μ = {mu} − θ",
    ),
    "from_moments": (
        "κ = {excess_kurtosis}/3 − 4 · {skewness}^2/9",
        r"θ = {skewness} · \sqrt{{{variance}}}/(3κ)",
        "σ^2 = {variance} − κθ^2",
        "μ = {mean} − θ",
    ),
}
_TERMS = {"K": "strike", "T": "horizon"}
_DECIMAL = re.compile(r"([-+]?(?:\d{1,8}(?:\.\d*)?|\.\d+))(?:[eE]([-+]?\d+))?(%?)", re.ASCII)
_LONGEST_IN_A_SENTENCE = 40  # characters
_BLANK = Name("", "")

Inline = str | Side


def opening(
    process: NIG,
    q: Expr | None = None,
    hypotheses: Iterable[str | Rel] = (),
    *,
    numbers: Numbers = "auto",
    translates: bool = False,
    **terms: Expr,
) -> list[Block]:
    """X as it was given, the killing rate q, further `terms` by their letters, and what is assumed.

    A hypothesis is a relation, or a clause such as "the case is II-A". If it `translates`, it says
    how another tool's parameters give ours.

    >>> from nigwh_sym.documents import Section, as_text
    >>> X = NIG.from_alpha_beta("12.340", -5.8831, "3/4").risk_neutral("3.67%")
    >>> print(as_text(Section("", opening(X)), 80))
    Let X be the NIG process with alpha = 12.340, beta = -5.8831 and delta = 3/4.
    Its μ is the risk-neutral drift for the interest rate 3.67%.
    """
    origin, displayed = origin_of(process), list[Equation]()

    def stated(name: Side, value: Side, exact: Expr) -> list[Inline]:
        sign = relation_to(exact, value)
        tex = RELATION_SIGNS.get(sign, sign)
        if formula_text(name) == formula_text(value):
            return [name]
        if len(formula_text(value)) > _LONGEST_IN_A_SENTENCE:
            displayed.append(Equation(name, value, relations=sign))
            return [name]
        return [
            Name(
                f"{formula_text(name)} {sign} {formula_text(value)}",
                f"{_tex(name)} {tex} {_tex(value)}",
            )
        ]

    def letter(name: str) -> Side:
        is_foreign = origin.constructor in _TOOLS
        return Name.of_words(name.replace("_", " ")) if is_foreign else Symbol(name)

    given = [stated(letter(x.name), typed(x, numbers), x.value) for x in origin.arguments]
    is_general = not displayed and all(isinstance(x, Symbol) for (x,) in given)
    lead = _TOOLS.get(origin.constructor, "with the parameters " if is_general else "with ")
    words = ["Let $X$ be the NIG process ", lead, *listed(given), "."]
    if origin.rate is not None:
        words += [" ", *risk_neutral(origin.rate, origin.dividend, numbers)]
    if q == 0:
        words += [" It is never killed: $q = 0$."]
    elif q is not None:
        rate = stated(Symbol("q"), shown(as_typed(q), numbers), q)
        words += [" It is killed at an independent exponential time of rate ", *rate, "."]
    for name, x in terms.items():
        words += [
            f" The {_TERMS[name[0]]} is ",
            *stated(Symbol(name), shown(as_typed(x), numbers), x),
            ".",
        ]
    if translates and origin.constructor in _TRANSLATIONS:
        theirs = {x.name: _tex(letter(x.name)) for x in origin.arguments}
        formulas = _TRANSLATIONS[origin.constructor][: len(theirs)]
        words += [
            " In our letters, ",
            *listed([[f"${x.format(**theirs)}$"] for x in formulas]),
            ".",
        ]
    return [Paragraph(*words, equations=displayed), *assumed(hypotheses, "Assume that ", numbers)]


def risk_neutral(
    rate: Argument, dividend: Argument | None, numbers: Numbers = "auto"
) -> list[Inline]:
    """The sentence that says for which market the drift was chosen."""
    words = ["Its $μ$ is the risk-neutral drift for the interest rate ", typed(rate, numbers)]
    if dividend is not None and dividend.value != 0:
        words += [" and the dividend yield ", typed(dividend, numbers)]
    return [*words, "."]


def is_by_shape(process: NIG) -> bool:
    """Whether a page starts from α, β and δ, and not from θ, σ and κ."""
    return origin_of(process).constructor in ("from_alpha_beta", "from_scipy")


def assumed(hypotheses: Iterable[str | Rel], lead: str, numbers: Numbers = "auto") -> list[Block]:
    """One sentence that states them all. A long relation is displayed below it."""
    clauses = [
        x if isinstance(x, str) else shown(_positive(x), numbers) for x in dict.fromkeys(hypotheses)
    ]
    long = [
        x for x in clauses if isinstance(x, Rel) and len(formula_text(x)) > _LONGEST_IN_A_SENTENCE
    ]
    short = [[x] for x in clauses if not any(x is y for y in long)] + [["that"]] * bool(long)
    if not clauses:
        return []
    words = listed(short) if len(clauses) > len(long) else []
    return [Paragraph(lead, *words, "" if long else ".", equations=[Equation(x) for x in long])]


def _positive(relation: Rel) -> Rel:
    """θ + μ > 0 for −θ − μ < 0."""
    if not (isinstance(relation, Rel) and all(map(has_minus, Add.make_args(relation.lhs)))):
        return relation
    return relation.reversed.func(-relation.lhs, -relation.rhs, evaluate=False)


def typed(argument: Argument, numbers: Numbers = "auto") -> Side:
    """A decimal as it was typed, and anything else as a formula."""
    found = _DECIMAL.fullmatch(argument.typed)
    if found is None or len(argument.typed) > _LONGEST_IN_A_SENTENCE:
        return shown(argument.value if "/" in argument.typed else as_typed(argument.value), numbers)
    mantissa, exponent, percent = found.groups()
    scale = rf" \cdot 10^{{{int(exponent)}}}" if exponent else ""
    return Name(argument.typed, mantissa + scale + r"\%" * bool(percent))


def closing(
    values: Sequence[tuple[Side, Expr]], numbers: Numbers = "auto", digits: int = DIGITS
) -> list[Block]:
    """One table of letters, exact values and digits. Values in symbols come as equations.

    >>> from sympy import sqrt
    >>> from nigwh_sym.documents import Section, as_text
    >>> values = [(Symbol("rho"), 1 + sqrt(17) / 4), (Symbol("d"), sqrt(1176822564))]
    >>> print(as_text(Section("", closing(values, digits=6))))
    letter  exact value     digits
    rho     1 + sqrt(17)/4  2.03078
    d                       34304.8
    """

    def exact(value: Expr) -> Side:
        value = value.definition if isinstance(value, Guarded) else value
        if numbers == "exact":
            return value
        value = as_typed(value) if value.is_Rational and value.q >= 100 else value
        is_plain = numbers == "auto" and not named_in(value) and is_short(value)
        return Name(formula_text(value), _tex(value)) if is_plain else _BLANK

    formulas = [Equation(name, shown(x, numbers, digits)) for name, x in values if x.free_symbols]
    rows = [[name, exact(x), in_digits(x, digits)] for name, x in values if not x.free_symbols]
    header: list[Side] = [Name.of_words(x) for x in ("letter", "exact value", "digits")]
    return [*formulas, lean(Table(header, rows))] if rows else [*formulas]


def lean(table: Table) -> Table:
    """A closing table, without its exact values if none of them is more than a decimal."""
    if len(table.header) < 3 or any(
        re.search(r"[^-+.e\d]", formula_text(row[1])) for row in table.rows
    ):
        return table
    return Table(table.header[::2], [row[::2] for row in table.rows])


def listed(items: Sequence[Sequence[Inline]]) -> list[Inline]:
    """a, b and c."""
    joints = [""] + [", "] * (len(items) - 2) + [" and "]
    return [part for joint, item in zip(joints, items, strict=False) for part in (joint, *item)]


def _tex(side: Side) -> str:
    return Typesetter().in_text(side)
