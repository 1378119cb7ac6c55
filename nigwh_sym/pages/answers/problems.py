"""The answers about ruin and about perpetual options."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, S

from nigwh_sym.applications.options import PerpetualOption, PerpetualPut, read_spot
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.documents import Block, Name, Paragraph, Section
from nigwh_sym.pages.answers.record import (
    Answer,
    case,
    column,
    functions,
    line,
    parameters,
    point,
    table,
)
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.parameters import sign_of
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.process import radicand

_GROWTH = Name("exp(exponent*x)", r"e^{\text{exponent} \cdot x}")
_YIELD = Paragraph(
    "The drift is risk neutral for this dividend yield, the rate less ",
    Name("psi(1)", r"\psi(1)"),
    ":",
)


def ruin(problem: Ruin, capitals: Sequence[Given], terms: Sequence[Given]) -> Answer:
    points = [read_real(x, "x") for x in capitals]
    outlook: list[str | Name] = (
        ["Ruin is certain: the process has no upward drift."]
        if problem.is_certain
        else ["As the capital grows, the probability times ", _GROWTH, " tends to the constant."]
    )
    blocks: list[Block] = [
        Paragraph(*outlook, facts={"is_certain": problem.is_certain}),
        line("exponent", problem.exponent),
        line("constant", problem.constant),
        functions(problem, "probabilities", "x", [x for x, _ in points], "probability"),
        table(
            "asymptotics",
            [point("x"), column("asymptotic", "leading term")],
            [(x, problem.asymptotic(x)) for x, side in points if side == 1],
        ),
        table(
            "approximations",
            [point("x"), "n", column("probability", "with n exponentials")],
            [(x, n, problem.probability(x, n)) for x, _ in points for n in _counts(terms)],
        ),
    ]
    heading = Section("Ruin", blocks)
    return Answer("ruin", [parameters(problem.process), case(problem.factorization), heading])


def perpetual(option: PerpetualOption, spots: Sequence[Given], terms: Sequence[Given]) -> Answer:
    name = "put" if isinstance(option, PerpetualPut) else "call"
    points = [read_spot(spot) for spot in spots] or [option.strike]
    rule = (
        f"Exercise once the price {'falls' if name == 'put' else 'rises'} to the boundary."
        if option.is_ever_exercised
        else "It is never exercised, and is worth the spot: the stock pays no dividend."
    )
    blocks: list[Block] = [
        Paragraph(rule, facts={"is_ever_exercised": option.is_ever_exercised}),
        line("boundary", option.boundary),
        _YIELD,
        line("dividend", _dividend(option)),
        functions(option, "values", "spot", points, "value"),
        table(
            "approximations",
            [point("spot"), "n", column("value", "with n exponentials")],
            [(spot, n, option.value(spot, n)) for spot in points for n in _counts(terms)],
        ),
    ]
    given = parameters(option.process, rate=option.rate, strike=option.strike)
    heading = Section(f"The perpetual {name}", blocks)
    return Answer(name, [given, case(option.factorization), heading])


def _dividend(option: PerpetualOption) -> Expr:
    """It shows a user who gave μ, and not --risk-neutral, what market that stands for."""
    X = option.process
    if sign_of(radicand(X, S.One)) == -1:
        return S.NegativeInfinity
    return guarded(option.rate - unfold(X.laplace_exponent(1)))


def _counts(terms: Sequence[Given]) -> list[int]:
    return list(dict.fromkeys(map(read_terms, terms)))
