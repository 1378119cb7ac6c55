"""The supremum and the infimum up to a fixed time."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Basic, Expr, Integer, Piecewise, S, Symbol
from sympy.core.symbol import Str
from sympy.printing.printer import Printer

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.node import Hypotheses
from nigwh_sym.algebra.printing import brief
from nigwh_sym.horizon.definitions import integral
from nigwh_sym.horizon.generating import (
    HorizonCgf,
    HorizonCumulant,
    HorizonMgf,
    HorizonMoment,
    read_low_order,
)
from nigwh_sym.horizon.inversion import Sum
from nigwh_sym.horizon.nodes import Inverted, LatticeLaw
from nigwh_sym.horizon.transforms import Line, Part, Transform, poles, probability, single
from nigwh_sym.laws.kernels import Cumulative, Density, Kernel
from nigwh_sym.laws.law import LawWithMoments
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import sqrt
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.quantities.points import read_real
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.process import (
    NIG,
    arguments_text,
    derived_process,
    read_process,
    read_time,
    shape,
)


class RunningExtremum(LatticeLaw, LawWithMoments):
    """The law of S_T, or of −I_T. Get one from `Horizon.supremum` or `Horizon.neg_infimum`."""

    beyond_the_radius = None
    converges_at_radius = True

    def __new__(
        cls, theta: Expr, sigma: Expr, kappa: Expr, mu: Expr, time: Expr, side: int
    ) -> RunningExtremum:
        # `subs` comes through here too, so a law never holds parameters that are out of range.
        parameters = derived_process(theta, sigma, kappa, mu).parameters
        return super().__new__(cls, *parameters, read_time(time, "T", or_zero=True), Integer(side))

    @property
    def time(self) -> Expr:
        """The horizon T."""
        return self.args[4]

    @property
    def side(self) -> int:
        """1 for the supremum, and −1 for minus the infimum."""
        return int(self.args[5])

    def moment(self, k: int) -> Expr:
        """E[Yᵏ]."""
        k = read_low_order(k)
        return HorizonMoment(self, k) if k else S.One

    def cumulant(self, k: int) -> Expr:
        """The k-th derivative of the cgf at 0."""
        k = read_low_order(k)
        return S.Zero if not k else HorizonCumulant(self, k)

    def _sympystr(self, printer: Printer) -> str:
        name = "supremum" if self.side > 0 else "neg_infimum"
        return f"{name}({arguments_text(self.process)}, T={brief(self.time, 40)})"

    # What follows is what the quantities ask of their law.

    @property
    def label(self) -> tuple[str, str]:
        return ("S_T", "S_{T}") if self.side > 0 else ("negI_T", "-I_{T}")

    @property
    def exact_radius(self) -> Expr:
        return self.process.rho if self.side > 0 else -self.process.rho_hat

    @property
    def is_always_zero(self) -> bool:
        return bool(self.time == 0)

    def density_at_zero(self, derivatives: int) -> Expr:
        # The cdf starts like x^(χ/π).
        return S.NegativeOne**derivatives * S.Infinity

    def hypotheses(self) -> Hypotheses:
        is_open = bool(self.time.free_symbols) and not self.time.is_nonnegative
        started = (sympy.Ge(self.time, 0, evaluate=False),) * is_open
        return super().hypotheses().joined(Hypotheses(stated=started))

    def invariants(self, x: Expr) -> tuple[Basic, ...]:
        """The law of α·S_T depends on β/α, μ/δ and αδT."""
        (alpha, beta, delta), side = shape(self.process), self.side
        drift = side * self.process.mu / delta
        return Str("fixed time"), side * beta / alpha, drift, alpha * delta * self.time, alpha * x

    def mgf_at(self, z: Given) -> Expr:
        return HorizonMgf(self, z)

    def cgf_at(self, z: Given) -> Expr:
        return HorizonCgf(self, z)

    def of(self, *parts: Part) -> Sum:
        """The sum of these parts, for this side and this horizon."""
        return Sum(self.parameters, self.side, self.time, parts)

    def total(self, kernel: Kernel, x: Expr | Ball) -> Sum:
        is_cdf = isinstance(kernel, Cumulative)
        if isinstance(kernel, Density):
            n = kernel.derivatives
            return self.of(single((-1) ** n, Transform(Line.RIGHT).times(*[0] * n), x))
        return self.of(probability(x, Line.LEFT if is_cdf else Line.RIGHT))

    def sf_slope(self, x: Expr, symbol: Symbol) -> Expr | None:
        """In the time, it is the density of the first passage."""
        from nigwh_sym.horizon.passage import FirstPassage  # which builds on this module

        if read_real(x, "x")[1] != 1 or any(p.has(symbol) for p in self.parameters):
            return None
        return FirstPassage(self.process, self.side * x).pdf(self.time) * self.time.diff(symbol)

    def typical_ball(self) -> Ball:
        at = Enclosure()
        (theta, sigma, kappa, mu), time = map(at, self.parameters), at(self.time)
        spread = sqrt((sigma**2 + kappa * theta**2) * time * time / (time + kappa))
        drift = self.side * (theta + mu) * time
        return spread + drift if drift.mid > 0 else spread


class JointCdf(Inverted):
    """P(S_T ≤ x, X_T ≤ y), for y < x."""

    is_real = True

    def __new__(cls, law: RunningExtremum, x: Given, y: Given) -> Expr:
        (x, side), (y, _) = read_real(x, "x"), read_real(y, "y")
        if side == -1 or y is S.NegativeInfinity:
            return S.Zero
        if law.time == 0:
            return Piecewise((1, (x >= 0) & (y >= 0)), (0, True))
        if side == 0 or y is S.Infinity:
            return law.cdf(x)
        if x is S.Infinity:
            return law.process.at(law.time).cdf(y)
        if (x - y).is_number and sign(x - y) <= 0:
            return law.cdf(x)
        return super().__new__(cls, law, x, y)

    @property
    def total(self) -> Sum:
        """P(X_T ≤ y), less the paths that pass x and come back below y."""
        law, x, y = self.args
        marginal = Transform(Line.LEFT, poles(0), is_free=True)
        returned = Transform(Line.RIGHT, (), Line.LEFT, poles(0))
        return law.of(Part(S.One, ((-1, marginal), (1, returned)), x, x - y))

    @property
    def definition(self) -> Expr:
        law, x, y = self.args
        inside = integral(self.total)
        if x.is_number and y.is_number:
            return inside
        return Piecewise((inside, sympy.And(x > 0, y < x)), (law.cdf(x), True))

    def equivalent(self) -> None:
        return None

    def text_name(self, printer: Printer) -> str:
        return "joint_cdf({}, {})".format(*map(printer._print, self.args[1:]))

    def latex_name(self, printer: Printer) -> str:
        return r"F_{{S_{{T}}, X_{{T}}}}\left({}, {}\right)".format(
            *map(printer._print, self.args[1:])
        )


@dataclass(frozen=True, init=False, repr=False)
class Horizon(Displayed):
    """The extrema of X up to the time T, monitored continuously.

    What is known at an exponential time of rate q, as F(q), is (1/2πi)·∫ e^(qT)·F(q) dq/q at T.

    >>> from nigwh_sym import evaluate
    >>> year = Horizon(NIG.from_alpha_beta(15, 0, "0.5"), 1)
    >>> evaluate(year.supremum.sf("0.2"), 20)
    0.22149169844656792769
    """

    process: NIG
    time: Expr

    def __init__(self, X: NIG, T: Given) -> None:
        object.__setattr__(self, "process", read_process(X))
        object.__setattr__(self, "time", read_time(T, "T", or_zero=True))

    def __repr__(self) -> str:
        return f"Horizon({self.process}, T={brief(self.time, 40)})"

    @property
    def supremum(self) -> RunningExtremum:
        """The law of S_T, the highest value of X up to T."""
        return running_extremum(self.process, self.time, 1)

    @property
    def neg_infimum(self) -> RunningExtremum:
        """The law of −I_T, where I_T is the lowest value of X up to T."""
        return running_extremum(self.process, self.time, -1)

    @pointwise
    def joint_cdf(self, x: Given, y: Given) -> Expr:
        """P(S_T ≤ x, X_T ≤ y)."""
        return JointCdf(self.supremum, x, y)


def running_extremum(process: NIG, time: Expr, side: int) -> RunningExtremum:
    """The law of the supremum of side·X, from what has been read. It keeps the process as given."""
    law = Basic.__new__(RunningExtremum, *process.parameters, time, Integer(side))
    vars(law)["process"] = process
    return law
