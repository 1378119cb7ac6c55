"""The answers about the process itself, and about what it does by a fixed time."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, S

from nigwh_sym.algebra.surds import square_root
from nigwh_sym.documents import Block, Name, Paragraph, Section
from nigwh_sym.horizon.extrema import Horizon
from nigwh_sym.horizon.passage import FirstPassage
from nigwh_sym.laws.law import LawWithMoments
from nigwh_sym.pages.answers.laws import TITLES, Points
from nigwh_sym.pages.answers.record import Answer, column, functions, line, parameters, point, table
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.process import NIG, shape


def convert(given: NIG, h: Given | None, space: Given, time: Given) -> Answer:
    """Each key is that of a constructor's argument, and of the command's flag."""
    X = (given if h is None else given.esscher(h)).scaled(space, time)
    (theta, sigma, kappa, mu), (alpha, beta, delta) = X.parameters, shape(X)
    mean, variance, third, fourth = (unfold(X.cumulant(k)) for k in range(1, 5))
    deviation = square_root(variance)

    def way(key: str, title: str, **values: Expr) -> Section:
        return Section(title, [line(name, guarded(x)) for name, x in values.items()], key)

    skewness, excess = third / (variance * deviation), fourth / variance**2
    blocks: list[Block] = [
        parameters(X, given),
        Paragraph(
            "What follows is for the process once tilted and scaled as asked." * (given != X)
        ),
        way("theta_sigma", "The paper's", theta=theta, sigma=sigma, kappa=kappa, mu=mu),
        way("alpha_beta", "Barndorff-Nielsen's", alpha=alpha, beta=beta, delta=delta, mu=mu),
        way("scipy", "SciPy's norminvgauss", a=alpha * delta, b=beta * delta, loc=mu, scale=delta),
        way("ghyp", "R's ghyp", alpha_bar=1 / kappa, mu=mu, sigma=sigma, gamma=theta),
        way("rugarch", "R's rugarch", mu=mean, sigma=deviation, skew=beta / alpha, shape=1 / kappa),
        way(
            "moments",
            "The moments at time 1",
            **{"mean": mean, "variance": variance, "skewness": skewness, "excess_kurtosis": excess},
        ),
    ]
    return Answer("convert", blocks)


def _moments(law: LawWithMoments, orders: Sequence[int]) -> Block:
    rows = ((k, law.cumulant(k), law.moment(k)) for k in orders)
    return table("orders", ["k", "cumulant", "moment"], rows)


def marginal(X: NIG, t: Given, points: Points, orders: Sequence[int]) -> Answer:
    law = X.at(t)
    blocks = [*points.tables(law, "expected_shortfall"), _moments(law, orders)]
    return Answer("marginal", [parameters(X, t=law.t), Section("The law of $X_t$", blocks)])


def extrema(
    horizon: Horizon,
    sides: Sequence[str],
    points: Points,
    ends: Sequence[Given],
    orders: Sequence[int],
) -> Answer:
    laws, ys = (
        {side: getattr(horizon, side) for side in sides},
        [read_real(y, "y")[0] for y in ends],
    )
    sections = [
        Section(
            f"{TITLES[side]}, up to the horizon", [*points.tables(law), _moments(law, orders)], side
        )
        for side, law in laws.items()
    ]
    both = column("cdf", Name("P(S_T <= x, X_T <= y)", r"\mathbb{P}(S_T \le x, X_T \le y)"))
    rows = ((x, y, horizon.joint_cdf(x, y)) for x in points.x for y in ys)
    joint = table("joint", [point("x"), point("y"), both], rows)
    return Answer("extrema", [parameters(horizon.process, horizon=horizon.time), *sections, joint])


def passage(
    law: FirstPassage, t: Sequence[Given], p: Sequence[Given], q: Sequence[Given]
) -> Answer:
    def values(key: str, variable: str, typed: Sequence[Given], *names: str) -> Block:
        return functions(law, key, variable, [read_real(x, variable)[0] for x in typed], *names)

    blocks = [
        line("probability", law.cdf(S.Infinity), "chance that it ever comes"),
        values("points", "t", t, "cdf", "sf", "pdf"),
        values("quantiles", "p", p, "quantile"),
        values("transforms", "q", q, "laplace_transform"),
    ]
    title = f"The time of the first passage {'below' if law.side < 0 else 'above'} the level"
    return Answer("passage", [parameters(law.process, level=law.level), Section(title, blocks)])
