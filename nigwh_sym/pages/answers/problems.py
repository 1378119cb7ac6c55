"""The answer about ruin."""

from __future__ import annotations

from collections.abc import Sequence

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
from nigwh_sym.reading.scalars import Given

_GROWTH = Name("exp(exponent*x)", r"e^{\text{exponent} \cdot x}")


def ruin(
    problem: Ruin, capitals: Sequence[Given], terms: Sequence[Given], horizons: Sequence[Given]
) -> Answer:
    times = [read_real(T, "horizon")[0] for T in horizons]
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
            "horizons",
            [point("x"), point("horizon"), column("probability", "ruin by then")],
            [(x, T, problem.probability(x, horizon=T)) for x, _ in points for T in times],
        ),
        table(
            "asymptotics",
            [point("x"), column("asymptotic", "leading term")],
            [(x, problem.asymptotic(x)) for x, side in points if side == 1],
        ),
        table(
            "approximations",
            [point("x"), "n", column("probability", "with n exponentials")],
            [(x, n, problem.probability(x, n)) for x, _ in points for n in counts(terms)],
        ),
    ]
    heading = Section("Ruin", blocks)
    return Answer("ruin", [parameters(problem.process), case(problem.factorization), heading])


def counts(terms: Sequence[Given]) -> list[int]:
    return list(dict.fromkeys(map(read_terms, terms)))
