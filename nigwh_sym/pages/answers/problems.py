"""The answers about ruin and about perpetual options."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr, S

from nigwh_sym.applications.options import PerpetualOption, PerpetualPut, read_spot
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.pages.answers.laws import case, parameters, point_column
from nigwh_sym.pages.answers.record import (
    Answer,
    Column,
    Label,
    Line,
    Note,
    Part,
    Section,
    Table,
    word,
)
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.parameters import sign_of
from nigwh_sym.theory.process import radicand

_N = Column("n", Label("n", "n"))
_GROWTH = r"$e^{\text{exponent} \cdot x}$"
_YIELD = r"The drift is risk neutral for this dividend yield, the rate less $\psi(1)$:"


def ruin(problem: Ruin, capitals: Sequence[Any], terms: Sequence[Any]) -> Answer:
    points = [read_real(x, "x") for x in capitals]
    probability = Column("probability", word("probability"))
    facts = {"is_certain": problem.is_certain}
    limit = "As the capital grows, the probability times {} tends to the constant."
    parts: list[Part] = [
        Note("Ruin is certain: the process has no upward drift.", facts)
        if problem.is_certain
        else Note(limit.format("exp(exponent*x)"), facts, limit.format(_GROWTH)),
        Line("exponent", word("exponent"), problem.exponent),
        Line("constant", word("constant"), problem.constant),
        Table(
            "probabilities",
            [point_column("x"), probability],
            [(x, problem.probability(x)) for x, _ in points],
        ),
        Table(
            "asymptotics",
            [point_column("x"), Column("asymptotic", word("leading term"))],
            [(x, problem.asymptotic(x)) for x, side in points if side == 1],
        ),
        Table(
            "approximations",
            [point_column("x"), _N, Column("probability", word("with n exponentials"))],
            [(x, n, problem.probability(x, n)) for x, _ in points for n in _counts(terms)],
        ),
    ]
    heading = Section(None, "Ruin", parts)
    return Answer("ruin", [parameters(problem.process), case(problem.factorization), heading])


def perpetual(option: PerpetualOption, spots: Sequence[Any], terms: Sequence[Any]) -> Answer:
    name = "put" if isinstance(option, PerpetualPut) else "call"
    points = [read_spot(spot) for spot in spots] or [option.strike]
    rule = (
        f"Exercise once the price {'falls' if name == 'put' else 'rises'} to the boundary."
        if option.is_ever_exercised
        else "It is never exercised, and is worth the spot: the stock pays no dividend."
    )
    parts: list[Part] = [
        Note(rule, {"is_ever_exercised": option.is_ever_exercised}),
        Line("boundary", word("boundary"), option.boundary),
        Note(
            "The drift is risk neutral for this dividend yield, the rate less psi(1):", tex=_YIELD
        ),
        Line("dividend", word("dividend"), _dividend(option)),
        Table(
            "values",
            [point_column("spot"), Column("value", word("value"))],
            [(spot, option.value(spot)) for spot in points],
        ),
        Table(
            "approximations",
            [point_column("spot"), _N, Column("value", word("with n exponentials"))],
            [(spot, n, option.value(spot, n)) for spot in points for n in _counts(terms)],
        ),
    ]
    given = parameters(option.process, rate=option.rate, strike=option.strike)
    heading = Section(None, f"The perpetual {name}", parts)
    return Answer(name, [given, case(option.factorization), heading])


def _dividend(option: PerpetualOption) -> Expr:
    """It shows a user who gave μ, and not --risk-neutral, what market that stands for."""
    X = option.process
    if sign_of(radicand(X, S.One)) == -1:
        return S.NegativeInfinity
    return guarded(option.rate - unfold(X.laplace_exponent(1)))


def _counts(terms: Sequence[Any]) -> list[int]:
    return list(dict.fromkeys(map(read_terms, terms)))
