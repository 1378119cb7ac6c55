"""A moment of the Thorin measure by the paper's route: partial fractions, then the L_j."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from nigwh_sym._limits import MAX_DERIVED_ORDER
from nigwh_sym.derivations import premises
from nigwh_sym.derivations.calculus import Antiderivative
from nigwh_sym.derivations.premises import clock_exponent, extremum, law_name
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Row, Script, power, summed, times
from nigwh_sym.reading.scalars import Given, read_count
from nigwh_sym.theory.factor import real
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.wiener_hopf import read_law

_ATOMS = {
    -1: "no atom",
    0: "an atom of mass $1/2$ at $ρ$",
    1: "an atom of mass 1 at $ζ$",
}


class _Integrand(NamedTuple):
    """W(u) = line/(u^order·Π (u − pole)). The line is a(bu − c), or ab if a pole cancels it."""

    has_line: bool
    order: int
    poles: tuple[str, ...]

    def at(self, place: str, without: Iterable[str] = ()) -> str:
        """W at a place, without the factors of some poles."""
        others = [f"({place} - {x})" for x in self.poles if x not in without]
        above = f"a*(b*{place} - c)" if self.has_line else "a*b"
        return f"{above}/({times(power(place, self.order), *others)})"


class _Fraction(NamedTuple):
    """name/(u − place)^power, where the name stands for the formula."""

    name: str
    formula: str
    place: str
    power: int


def read_derived_order(k: Given, name: str = "k") -> int:
    return read_count(k, name, least=1, most=MAX_DERIVED_ORDER)


def thorin_moment(law: Extremum, k: int) -> Derivation:
    """m_k: the integral, partial fractions, Euler's substitution, each L_j, and the result."""
    law, k = read_law(law), read_derived_order(k)
    script = Script.of_law(law)
    roots, moment = script.roots, f"m_{k}"
    own = {moment: law.thorin.moment(k).definition}
    shares = {-1: [], 0: [f"1/(2*{power('rho', k)})"], 1: [f"1/{power('zeta', k)}"]}
    atom = shares[roots.near_sign]
    _recall(script, law)
    if roots.is_gamma:
        reason = "In case III-C, $b$ and $c$ vanish, and the atom is all of $τ$."
        script.step(reason, f"{moment} = {atom[0]}", values=own)
    else:
        integrand = _degenerate(script, k)
        script.step(
            f"Divided by ${power('u', k, tex=True)}$, and with $p$ and $Q$ in factors, the density "
            "is a rational function $W$ over the root of a quadratic $P$.",
            "a = 1/(sigma*sqrt(kappa)*(kappa*mu^2 + sigma^2))",
            "P(u) = (u - rho)*(u - rho_hat)",
            f"W(u) = {integrand.at('u')}",
            f"f(u)/{power('u', k)} = W(u)/(pi*sqrt(P(u)))",
            positive=["u - rho", "u - rho_hat"],
        )
        script.step(
            "The moment is the integral of that" + (", plus the atom's share." if atom else "."),
            f"{moment} = {summed([*atom, 'Integral(W(u)/sqrt(P(u)), u, rho, oo)/pi'])}",
            values=own,
        )
        _integrate(script, integrand, moment, atom)
    setting = (
        f"{extremum(law)} Its $k$-th cumulant is $(k − 1)! \\, m_k$, where $m_k$ is the integral "
        f"of $u^{{−k}}$ against its Thorin measure $τ$. We find $m_{{{k}}}$."
    )
    conclusion = f"So $m_{{{k}}}$ takes only square roots and arctangents."
    return script.finish(f"The moment $m_{{{k}}}$ for {law_name(law)}", setting, conclusion)


def _recall(script: Script, law: Extremum) -> None:
    roots = script.roots
    clock_exponent(script, law.side, premises.CASE)
    script.premise(
        "The derivation of the case finds the zeros $ρ$ and $ρ̂$ of $p$. Squaring $ψ = q$ leaves "
        "a quadratic $Q$, with the zeros $ζ$ and $ζ̂$.",
        *premises.ENDS,
        "p(z) = kappa*sigma^2*(rho - z)*(z - rho_hat)",
        premises.DISCRIMINANT,
        *premises.ZEROS,
        "Q(z) = kappa*(kappa*mu^2 + sigma^2)*(zeta - z)*(z - zeta_hat)",
        values=premises.root_values(roots),
        source=premises.CASE,
    )
    script.premise(
        f"The derivation of $τ$ finds {_ATOMS[roots.near_sign]}, and this density on $u > ρ$.",
        *premises.SLOPE,
        f"f(u) = {premises.DENSITY}",
        source=premises.MEASURE,
    )


def _degenerate(script: Script, k: int) -> _Integrand:
    """State where ζ and ζ̂ meet 0, a branch point or each other, and give what is left of W."""
    roots, poles, has_line = script.roots, ["zeta", "zeta_hat"], True
    for zero, end, sign in (
        ("zeta", "rho", roots.near_sign),
        ("zeta_hat", "rho_hat", roots.far_sign),
    ):
        if sign == 0:
            reason = "In this case a zero of $Q$ is a branch point, and the zero of $bu − c$."
            script.premise(reason, f"{zero} = {end}", f"c = b*{end}")
            poles.remove(zero)
            has_line = False
    order = k + roots.zeros_at_origin
    if roots.zeros_at_origin:
        # Q(0) = 0, and the other zero has the sign of the slope there.
        slope = -1 if roots.far_sign >= 0 else roots.sign(roots.quadratic[1])
        slope = 1 if roots.near_sign >= 0 or (roots.q == 0) else slope
        if slope is None:
            script.premise(
                "As $qκ = 2$, one zero of $Q$ is 0. Call the other $ξ$.",
                "xi = zeta + zeta_hat",
                "Q(z) = kappa*(kappa*mu^2 + sigma^2)*(xi - z)*z",
            )
            return _Integrand(has_line, order, ("xi",))
        vanishing = {1: ["zeta_hat"], -1: ["zeta"], 0: ["zeta", "zeta_hat"]}[slope]
        script.premise("Here $Q(0) = qκ(2 − qκ)$ vanishes.", *(f"{x} = 0" for x in vanishing))
        poles = [x for x in poles if x not in vanishing]
    elif roots.sign(roots.d) == 0:
        script.premise("As $d = 0$, the zeros of $Q$ coincide.", "zeta_hat = zeta")
        poles = ["zeta", "zeta"]
    return _Integrand(has_line, order, tuple(poles))


def _fractions(integrand: _Integrand) -> Iterator[_Fraction]:
    """The partial fractions of W: first those away from 0, in terms of which the others come."""
    has_line, order, poles = integrand
    is_double = len(set(poles)) < len(poles)
    if is_double:
        yield _Fraction("nu_2", integrand.at("zeta", poles), "zeta", 2)
        slope = f"a*b/{power('zeta', order)} - {times(order, 'nu_2')}/zeta"
        yield _Fraction("nu_1", slope, "zeta", 1)
    names = {"zeta": "nu_1"} if is_double else {x: "nu_hat" if "hat" in x else "nu" for x in poles}
    if not is_double:
        yield from (_Fraction(names[x], integrand.at(x, [x]), x, 1) for x in poles)
    # u^order·W has a polynomial part if the line's degree is not less than the number of poles.
    polynomial = {(True, 0): ["-a*c", "a*b"], (True, 1): ["a*b"], (False, 0): ["a*b"]}
    whole = polynomial.get((has_line, len(poles)), [])
    for j in range(1, order + 1):
        terms = whole[order - j : order - j + 1]
        terms += [f"-{times(name, power(x, j - 1))}" for x, name in names.items()]
        terms += [f"-{times(j - 1, 'nu_2', power('zeta', j - 2))}"] * (is_double and j > 1)
        yield from [_Fraction(f"C_{j}", summed(terms), "0", j)] * bool(terms)


def _integrate(script: Script, integrand: _Integrand, moment: str, atom: list[str]) -> None:
    fractions = list(_fractions(integrand))

    def over(x: _Fraction) -> str:
        return f"{x.name}/{power('u' if x.place == '0' else f'(u - {x.place})', x.power)}"

    script.step(
        "Split $W$ into partial fractions. "
        + (
            "At a pole other than 0, cover up its factor in $W$, and put the pole into the rest. "
            "Then expand those fractions in powers of $1/u$. The terms at 0 must cancel the first "
            "few powers, so that the sum falls off as fast as $W$ does."
            if integrand.poles
            else "Its only pole is 0."
        ),
        *(f"{x.name} = {x.formula}" for x in fractions),
        f"W(u) = {summed(map(over, fractions))}",
    )
    integrals = summed(f"{x.name}*L({x.power}, {x.place})" for x in fractions)
    total = summed([*atom, f"({integrals})/pi"])
    script.step(
        "Integrate term by term. All integrals are of one kind, $L_j(J)$, with a pole of order "
        "$j$ at a point $J$.",
        "L(j, J) = Integral(1/((u - J)^j*sqrt(P(u))), u, rho, oo)",
        f"{moment} = {total}",
    )
    _first_integral(script)
    highest = {x.place: max(y.power for y in fractions if y.place == x.place) for x in fractions}
    script.step(
        "At the poles of $W$ that gives these values.",
        *(
            f"L(1, {x}) = 2*atan(h({x}))/({'rho' if x == '0' else f'(rho - {x})'}*h({x}))"
            for x in highest
        ),
    )
    if higher := [_by_parts(script, j, x) for x, most in highest.items() for j in range(1, most)]:
        script.step(
            "For the higher orders, differentiate by the product rule, and write $P$ and $P′$ in "
            "powers of $u − J$.",
            "Derivative(sqrt(P(u))/(u - J)^j, u) = -(j*P(J)/(u - J)^(j + 1)"
            " + (2*j - 1)*P_prime(J)/(2*(u - J)^j) + (j - 1)/(u - J)^(j - 1))/sqrt(P(u))",
        )
        script.step(
            r"Integrate that from $ρ$ to $∞$. On the left, $\sqrt{P}$ is 0 at $ρ$ and grows like "
            "$u$, which gives 1 for $j = 1$, and 0 for a larger $j$. Solve for the integral of the "
            "highest order.",
            *higher,
        )
    value = script.value(total)
    is_complex = not script.roots.symbols and script.roots.sign(script.roots.d) == -1
    script.step(
        "All terms of the moment are now known."
        + " Those of $ζ$ and $ζ̂$ are conjugate, so the sum is real." * is_complex,
        f"{moment} = {total}",
        values={moment: real(value)} if is_complex else {},
    )


def _first_integral(script: Script) -> None:
    script.step(
        "Euler's substitution makes the root rational. As $u$ runs from $ρ$ to $∞$, $x$ runs from "
        "0 to 1.",
        "x = sqrt((u - rho)/(u - rho_hat))",
        "u = (rho - rho_hat*x^2)/(1 - x^2)",
        "sqrt(P(u)) = (rho - rho_hat)*x/(1 - x^2)",
        "Derivative(u, x) = 2*sqrt(P(u))/(1 - x^2)",
        positive=["x", "1 - x^2", "rho - rho_hat"],
    )
    script.step(
        r"So $\mathrm{d}u/\sqrt{P}$ is $2 \, \mathrm{d}x/(1 − x^2)$. For $j = 1$, the factor "
        "$u − J$ has the same denominator $1 − x^2$, which cancels and leaves an arctangent.",
        "h(J) = sqrt((J - rho_hat)/(rho - J))",
        (
            "L(1, J) = Integral(2/(rho - J + (J - rho_hat)*x^2), x, 0, 1)"
            " = 2*atan(h(J))/((rho - J)*h(J))",
            Antiderivative(script.read("2*atan(h(J)*x)/((rho - J)*h(J))")),
        ),
    )


def _by_parts(script: Script, j: int, place: str) -> Row:
    """L_(j+1) from the two before it."""
    before = "1" if j == 1 else times(j - 1, f"L({j - 1}, {place})")
    last = f"{times(2 * j - 1, f'P_prime({place})', f'L({j}, {place})')}/2"
    scale = times(j, f"P({place})")
    function = script.read(f"-sqrt(P(u))/((u - {place})^{j}*{scale})")
    return f"L({j + 1}, {place}) = -({last} + {before})/({scale})", Antiderivative(function)
