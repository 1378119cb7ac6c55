"""A sum of parts as an exact SymPy integral over the factors."""

from __future__ import annotations

import sympy
from sympy import Add, Expr, I, Integer, Integral, Mul, S, pi
from sympy.printing.printer import Printer

from nigwh_sym.horizon.inversion import Sum
from nigwh_sym.horizon.transforms import OWN, Line, Part, Transform
from nigwh_sym.quantities.quantity import Quantity, bound_variable
from nigwh_sym.theory.factor import pair
from nigwh_sym.theory.process import NIG, derived_process, shape


class OfProcess(Quantity):
    """A quantity whose first four arguments are θ, σ, κ and μ."""

    @property
    def process(self) -> NIG:
        return derived_process(*self.args[:4])

    @property
    def range_of_psi(self) -> tuple[Expr, Expr]:
        """q₀ and D, with ψ = q₀ + D·cos(w + χ)."""
        own, mu = shape(self.process), self.args[3]
        return own.delta * own.gamma - mu * own.beta, own.alpha * sympy.sqrt(own.delta**2 + mu**2)


class Abscissa(OfProcess):
    """The real part of a line: of q for the last argument 0, and of z or y for a side ±1 of 0."""

    is_real = True

    @property
    def definition(self) -> Expr:
        if not (side := self.args[4]):
            return 1 + sum(self.range_of_psi)
        alpha, beta, _ = shape(self.process)
        return side * (alpha - side * beta) / (1 + alpha - side * beta)

    def text_name(self, printer: Printer) -> str:
        return ("c_q", "c_plus", "c_minus")[self.args[4]]

    def latex_name(self, printer: Printer) -> str:
        return ("c_{q}", "c_{+}", "c_{-}")[self.args[4]]


class FactorAt(OfProcess):
    """φ⁺(z) or φ⁻(z) at a complex q. The last arguments are the side ±1, q and z."""

    @property
    def definition(self) -> Expr:
        *_, mu, side, q, z = self.args
        (alpha, beta, delta), (q0, d) = shape(self.process), self.range_of_psi
        cosines = (-side * beta / alpha, -side * (beta + z) / alpha, (q - q0) / d)
        w0, w, v = (sympy.acos(cosine, evaluate=False) for cosine in cosines)
        chi = pi / 2 + sympy.atan(side * mu / delta, evaluate=mu == 0)
        return pair(w0, v, chi) / pair(w, v, chi)

    def text_name(self, printer: Printer) -> str:
        q, z = map(printer._print, self.args[5:])
        return f"phi_{'plus' if self.args[4] > 0 else 'minus'}({z}, q={q})"

    def latex_name(self, printer: Printer) -> str:
        q, z = map(printer._print, self.args[5:])
        return rf"\varphi_{{{q}}}^{{{'+' if self.args[4] > 0 else '-'}}}\left({z}\right)"


class LineIntegral(Integral):
    """An integral that SymPy does not try to sum, as it would merely to sort terms for printing."""


def integral(total: Sum) -> Expr:
    """The sum along vertical lines, in the factors of X itself: for side −1, z is turned round."""
    return Add(
        *(
            sign * _integral(total, part, transform)
            for part in total.parts
            for sign, transform in part.transforms
        )
    )


def _integral(total: Sum, part: Part, transform: Transform) -> Expr:
    parameters, side, time, _ = total
    limits = []
    context = (*parameters, time, part.weight, part.x, part.d, part.z)

    def on_line(name: str, which: int) -> Expr:
        height = sympy.Symbol(bound_variable(name, *context).name, real=True)
        limits.append((height, S.NegativeInfinity, S.Infinity))
        return Abscissa(*parameters, Integer(which)) + I * height

    def point(name: str, place: Line | int) -> Expr:
        if isinstance(place, Line):
            return side * on_line(name, side * place.value)
        return part.z if place == OWN else Integer(place)

    y, z = point("r", transform.y), point("s", transform.z)
    kernel = [(z - a) ** n for a, n in transform.in_z] + [(y - a) ** n for a, n in transform.in_y]
    if transform.is_free:
        exponent = time * _psi(derived_process(*parameters), side * z) + z * part.d
    else:
        q = on_line("t", 0)
        exponent = q * time + y * part.d
        kernel += [q**transform.in_q, *[1 / (z - y)] * isinstance(transform.y, Line)]
        for sign, at in ((side, z), (-side, y)):
            kernel += [FactorAt(*parameters, Integer(sign), q, side * at)] * (at != 0)
    integrand = Mul(sympy.exp(exponent - z * part.x), *kernel)
    value = LineIntegral(integrand, *limits) if limits else integrand
    return part.weight * value / (2 * pi) ** len(limits)


def _psi(process: NIG, z: Expr) -> Expr:
    own = shape(process)
    root = sympy.sqrt(own.alpha**2 - (own.beta + z) ** 2)
    return S.Zero if z == 0 else process.mu * z + own.delta * (own.gamma - root)
