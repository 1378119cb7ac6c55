"""The finite mixture of exponentials: the Padé approximant of the mgf."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy
from sympy import Add, Expr, Integer, S, factorial
from sympy.printing.printer import Printer

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.algebra.node import Encloser
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.series import logarithmic_derivative
from nigwh_sym.approximants.pade import Approximant, Approximated, OfApproximant, read_terms
from nigwh_sym.errors import InputError
from nigwh_sym.laws.kernels import Kernel
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp, log
from nigwh_sym.numeric.precision import accurate, afford, growing, precision
from nigwh_sym.reading.scalars import Given


class ExponentialMixture(Approximant):
    """The law with mgf atom + Σ ω_i·η_i/(η_i − z), for the `weights` ω_i and the `rates` η_i.

    Without the atom it is the [n−1/n] approximant and matches 2n − 1 moments. With it, it is the
    [n/n] approximant and matches 2n. Get one from `law.exponential_mixture(n)`.
    """

    has_finite_sums = True
    rate_stem, residue_stem, residue_power = "eta", "omega", 1

    def __new__(cls, law: Approximated, n: Given, atom: object = False) -> ExponentialMixture:
        if atom not in (False, True, S.Zero, S.One):
            raise InputError(f"atom = {brief(atom)} must be True or False.")
        return super().__new__(cls, law, Integer(read_terms(n)), Integer(int(bool(atom))))

    @property
    def weights(self) -> tuple[Expr, ...]:
        """The positive weight of each rate. With the atom they sum to 1."""
        return self.residues

    @property
    def atom(self) -> Expr:
        """The mass at zero."""
        return Atom(self, 0) if self.offset else S.Zero

    @property
    def matched_order(self) -> int:
        return 2 * self.n - 1 + self.offset

    def _sympystr(self, printer: Printer) -> str:
        return f"<ExponentialMixture n={self.n}{', with an atom,' * self.offset} of {self.law}>"

    @property
    def label(self) -> tuple[str, str]:
        return self.law.approximant_label("E", self.n)

    @property
    def offset(self) -> int:
        return int(self.args[2].p)

    @property
    def mass_at_zero(self) -> Expr:
        return self.atom

    def coefficient(self, k: int) -> Expr:
        return self.law.moment(k) / factorial(k)

    def own_coefficient(self, k: int) -> Expr:
        return self.moment(k) / factorial(k)

    def coefficient_balls(self, count: int) -> Sequence[Ball]:
        return self.law.mgf_balls(count)

    def residue_ball(self, node: Ball, weight: Ball) -> Ball:
        return weight / node if self.offset else weight

    def residue_definition(self, rate: Expr) -> Expr:
        return super().residue_definition(rate) / rate

    def residue_equivalent(self, index: int) -> Expr | None:
        # P(0)/Q(0) = 1 ties the last weight to the others.
        return 1 - self.atom - Add(*self.weights[:-1]) if index == self.n else None

    def _mixed(self, term: Callable[[Expr], Expr]) -> Expr:
        return Add(*(w * term(rate) for rate, w in zip(self.rates, self.weights, strict=True)))

    def _mixed_ball(self, term: Callable[[Ball], Ball | int]) -> Ball:
        return sum((weight * term(rate) for rate, weight in self.terms()), Ball.of(0))

    def mgf_balls(self, count: int) -> Sequence[Ball]:
        return _mgf_series(self, count)

    def slope_balls(self, count: int) -> Sequence[Ball]:
        return _slope_series(self, count)

    def moment_definition(self, k: int) -> Expr:
        return self._mixed(lambda rate: factorial(k) / rate**k)

    def moment_equivalent(self, k: int) -> Expr:
        return self.law.moment(k) if k <= self.matched_order else factorial(k) * self._continued(k)

    def cumulant_equivalent(self, k: int) -> Expr:
        return self.law.cumulant(k) if k <= self.matched_order else self.cumulant_definition(k)

    def mgf_definition(self, z: Expr) -> Expr:
        return self.atom + self._mixed(lambda rate: rate / (rate - z))

    def cgf_definition(self, z: Expr) -> Expr:
        return sympy.log(self.mgf_definition(z), evaluate=False)

    def cgf_slope(self, z: Expr) -> Expr:
        return self._mixed(lambda rate: rate / (rate - z) ** 2) / self.mgf_definition(z)

    def atom_ball(self) -> Ball:
        return 1 - self._mixed_ball(lambda rate: 1) if self.offset else Ball.of(0)

    def mgf_ball(self, z: Ball) -> Ball:
        return self.atom_ball() + self._mixed_ball(lambda rate: rate / (rate - z))

    def cgf_ball(self, z: Ball) -> Ball:
        return log(self.mgf_ball(z))

    def kernel_definition(self, kernel: Kernel, x: Expr) -> Expr:
        spread = self._mixed(lambda u: kernel.of_rate(u, sympy.exp(-u * x)))
        return spread if kernel.decays else self.atom + spread

    def kernel_ball(self, kernel: Kernel, x: Ball) -> Ball:
        spread = self._mixed_ball(lambda u: kernel.of_rate(u, exp(-u * x)))
        return spread if kernel.decays else self.atom_ball() + spread


class Atom(OfApproximant):
    """The mass at zero of the [n/n] mixture: the limit of P/Q at infinity."""

    is_positive = True
    _stem = "omega"

    @property
    def definition(self) -> Expr:
        return self.law.above[-1] / self.law.below[-1]

    def enclose(self, at: Encloser) -> Ball:
        return self.law.atom_ball()


@growing(MAX_ORDER + 1)
def _mgf_series(mixture: ExponentialMixture, count: int) -> Sequence[Ball]:
    return [Ball.of(1), *mixture.power_sums(max(count - 1, 1))]


@growing(MAX_ORDER)
def _slope_series(mixture: ExponentialMixture, count: int) -> Sequence[Ball]:
    def compute() -> list[Ball]:
        afford(f"order {count}", products=count**2, bits=precision())
        return logarithmic_derivative(mixture.mgf_balls(count + 1)[: count + 1])

    return accurate(compute, guard=count + 32)
