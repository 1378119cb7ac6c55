"""The time at which a level is first passed."""

from __future__ import annotations

import sympy
from sympy import Expr, Integral, Piecewise, S
from sympy.printing.printer import Printer

from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError, UndecidedError
from nigwh_sym.horizon.extrema import running_extremum
from nigwh_sym.horizon.inversion import Sum
from nigwh_sym.horizon.nodes import LatticeLaw
from nigwh_sym.horizon.transforms import Line, Transform, poles, probability, single
from nigwh_sym.laws.kernels import Cumulative, Density, Kernel
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import bound_variable
from nigwh_sym.reading.parameters import read_positive, sign_of
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG, arguments_text, derived_process, read_process


class FirstPassage(LatticeLaw):
    """The law of the time τ at which X first passes a level: downwards, if the level is negative.

    P(τ ≤ t) = P(S_t > level). If X drifts away from the level, τ may be infinite.

    >>> from nigwh_sym import evaluate
    >>> fall = FirstPassage(NIG.from_alpha_beta(2, -1, "0.5", 2), -2)
    >>> evaluate(fall.cdf(10), 20), fall.quantile("1%")
    (0.0050407667007541034120, oo)
    """

    def __new__(cls, X: NIG | Expr, level: Given, *rest: Expr) -> FirstPassage:
        if len(rest) == 3:  # SymPy rebuilds an object from its arguments: θ, σ, κ, μ and the level
            X, level = derived_process(X, level, *rest[:2]), rest[2]
        elif rest:
            raise TypeError("FirstPassage takes a process and a level.")
        process, (level, _) = read_process(X), read_real(level, "level")
        if level.is_infinite:
            raise InputError(
                f"level = {level} is never passed. Give a finite one.", argument="level"
            )
        law = super().__new__(cls, *process.parameters, level)
        vars(law)["process"] = process
        return law

    @property
    def level(self) -> Expr:
        return self.args[4]

    @property
    def side(self) -> int:
        """1 if the level is passed upwards, and −1 if downwards."""
        side = read_real(self.level, "level")[1]
        if side is None:
            raise UndecidedError(
                f"The sign of level = {brief(self.level)} decides the direction. Make its symbols "
                "positive, and write −x for a level below.",
                argument="level",
            )
        return side or 1

    @pointwise
    def laplace_transform(self, q: Given) -> Expr:
        """E[e^(−qτ); τ < ∞] for q ≥ 0, which is P(S > level) at an exponential time of rate q."""
        q = read_positive(q, "q", or_zero=True)
        if self.level == 0 or (q == 0 and self._drift in (0, 1)):
            return S.One
        return self._extremum(q).sf(self._distance)

    def _sympystr(self, printer: Printer) -> str:
        return f"FirstPassage(NIG({arguments_text(self.process)}), level={brief(self.level, 40)})"

    @property
    def _distance(self) -> Expr:
        return self.side * self.level

    @property
    def _drift(self) -> int | None:
        """The sign of the mean, in the direction of the level."""
        return sign_of(self.side * (self.process.theta + self.process.mu))

    def _extremum(self, q: Expr) -> Extremum:
        return Extremum(*self.parameters, q, self.side, ())

    # What follows is what the quantities ask of their law.

    @property
    def label(self) -> tuple[str, str]:
        return "tau", r"\tau"

    @property
    def is_always_zero(self) -> bool:
        return bool(self.level == 0)

    @property
    def mass_at_infinity(self) -> Expr:
        if self.level == 0 or self._drift in (0, 1):
            return S.Zero
        never = self._extremum(S.Zero).cdf(self._distance)
        away = self.side * (self.process.theta + self.process.mu) < 0
        return never if self._drift else Piecewise((never, away), (0, True))

    def sf_equivalent(self, x: Expr) -> Expr | None:
        """P(τ > t) = P(S_t ≤ level)."""
        side = read_real(self.level, "level")[1]
        if not side or read_real(x, "x")[1] != 1:
            return None
        return running_extremum(self.process, x, side).cdf(self._distance)

    def density_at_zero(self, derivatives: int) -> Expr:
        """The rate of the jumps past the level."""
        if derivatives:
            raise InputError("The density's derivatives are given for t > 0 only.", argument="x")
        y = bound_variable("y", self)
        jumps = self.process.levy_density(self.side * y)
        return Integral(jumps, (y, self._distance, sympy.oo))

    def total(self, kernel: Kernel, x: Expr | Ball) -> Sum:
        is_cdf, distance = isinstance(kernel, Cumulative), self._distance
        if isinstance(kernel, Density):
            parts = [single(1, Transform(Line.RIGHT, poles(0), in_q=kernel.derivatives), distance)]
        else:
            parts = [probability(distance, Line.RIGHT if is_cdf else Line.LEFT)]
        return Sum(self.parameters, self.side, x, parts)

    def typical_ball(self) -> Ball:
        at = Enclosure()
        (theta, sigma, kappa, mu), x = map(at, self.parameters), at(self._distance)
        return x * (x + at(self.process.delta) * kappa) / (sigma**2 + x * abs(theta + mu))
