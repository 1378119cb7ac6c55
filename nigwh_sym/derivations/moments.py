"""A moment of the Thorin measure by the paper's route, and its form with four constants."""

from collections.abc import Sequence

from sympy import Add, Expr, Function, I, Integral, Mul, S, acos, atan, conjugate, log, oo, pi, sqrt

from nigwh_sym._limits import MAX_DERIVED_ORDER
from nigwh_sym.algebra.surds import tidy
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.scope import HeldProduct, HeldSum, L, Name
from nigwh_sym.derivations.script import (
    Script,
    a,
    b,
    c,
    d,
    kappa,
    law_name,
    mu,
    r,
    rho,
    rho_hat,
    sigma,
    theta,
    zeta,
    zeta_hat,
)
from nigwh_sym.reading.scalars import Given, read_count
from nigwh_sym.theory import moments
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.partial_fractions import Euler, PartialFractions, Pole
from nigwh_sym.theory.roots import Roots
from nigwh_sym.theory.wiener_hopf import read_law

P, W = Function("P"), Function("W")
T = [Name(f"T_{i}") for i in range(4)]


def read_derived_order(k: Given, name: str = "k") -> int:
    return read_count(k, name, least=1, most=MAX_DERIVED_ORDER)


def thorin_moment(law: Extremum, k: int) -> Derivation:
    """m_k: the integral, partial fractions, each L_j, Euler's substitution, and the result."""
    law, k = read_law(law), read_derived_order(k)
    script = Script.of_law(law)
    roots, moment = script.roots, Name(f"m_{k}")
    result = law.thorin.moment(k, method="partial_fractions").definition
    atom = {-1: S.Zero, 0: 1 / (2 * rho**k), 1: 1 / zeta**k}[roots.near_sign]
    if roots.is_gamma:
        script.step("In case III-C, $τ$ is one atom of mass $1/2$ at $ρ$.", moment, atom, result)
    else:
        total = _integrate(script, PartialFractions(roots, k), moment, atom)
        script.step("Adding up gives the paper's closed form.", moment, atom + total / pi, result)
    constants_step(script)
    script.step(
        "In those constants the same number has a shorter form.",
        moment,
        four_constants(script, roots, k, T),
        law.thorin.moment(k).definition,
    )
    return script.finish(
        f"The moment $m_{{{k}}}$ for {law_name(law)}",
        "The law's cumulant of order $k$ is $(k − 1)!$ times $m_k$.",
    )


def _integrate(script: Script, route: PartialFractions, moment: Name, atom: Expr) -> Expr:
    """The steps up to the last L_j. It returns the sum of them that is the integral."""
    roots, step, write, k = script.roots, script.step, route.write, route.k
    x = script.variable("x", roots.rho + roots.h / 7)
    radicand = x**2 + tidy(-2 * roots.m) * x + tidy(-1 / (roots.kappa * roots.sigma**2))
    below = [x - write(place) for place in route.others]
    if len(route.others) == 2:
        first, second = route.others
        below = [x**2 - write(first + second) * x + write(first * second)]
    step(
        f"The density of $τ$, over $x^{{{k}}}$, is a rational $W$ over $π$ times the root of $P$.",
        [P(x), W(x)],
        [(x - rho) * (x - rho_hat), a * (b * x - c) / (x**k * (x - zeta) * (x - zeta_hat))],
        [radicand, (write(route.line[0]) + write(route.line[1]) * x) / Mul(x**route.power, *below)],
    )
    step(
        "The moment is the integral of that" + (", plus the atom's share." if atom else "."),
        moment,
        atom + Integral(W(x) / sqrt(P(x)), (x, rho, oo)) / pi,
    )

    places = [S.Zero, *((zeta, zeta_hat)[i] for i in route.indices)][: len(route.poles)]
    terms = [
        (Name(f"{stem}_{fraction.power}"), fraction, place)
        for stem, pole, place in zip(("C", "D", "E"), route.poles, places, strict=False)
        for fraction in pole.fractions
    ]
    values = [write(fraction.coefficient) for _, fraction, _ in terms]
    step(
        "Expanding $W$ about each of its poles gives these coefficients.",
        [name for name, _, _ in terms],
        values,
    )
    step(
        "With them, $W$ splits into partial fractions.",
        W(x),
        HeldSum(*(name / (x - place) ** f.power for name, f, place in terms)),
    )
    j, pole_place = script.variable("j"), script.variable("J")
    step(
        "Each fraction leaves an integral of one kind.",
        L(j, pole_place),
        Integral(1 / ((x - pole_place) ** j * sqrt(P(x))), (x, rho, oo)),
    )
    for pole, place in zip(route.poles, places, strict=True):
        _integrals(script, route, pole, place)
    return HeldSum(*(name * L(f.power, place) for name, f, place in terms))


def _integrals(script: Script, route: PartialFractions, pole: Pole, place: Expr) -> None:
    write, slope = route.write, 2 * place - rho - rho_hat

    def result(j: int) -> Expr:
        fraction = pole.fractions[j - 1]
        multiples = (write(fraction.multiple * factor) * f for factor, f in pole.first)
        return Add(write(fraction.rational), *multiples)

    if pole.euler is None:
        height = sqrt(-P(place))
        script.step(
            "Between the branch points $P$ is negative, so the first integral is an arctangent.",
            L(1, place),
            (pi / 2 + atan(slope / (2 * height))) / height,
            result(1),
        )
    elif place == zeta:
        _by_euler(script, route, pole.euler, result(1))
    else:
        reason = "The conjugate pole gives the conjugate integral."
        script.step(reason, L(1, place), conjugate(L(1, zeta)), result(1), substitute=False)
    for j in range(2, len(pole.fractions) + 1):
        earlier = 1 if j == 2 else (j - 2) * L(j - 2, place)
        script.step(
            f"Integration by parts gives $L_{{{j}}}$ from the integrals before it.",
            L(j, place),
            -(Mul(S(2 * j - 3) / 2, slope, L(j - 1, place)) + earlier) / ((j - 1) * P(place)),
            result(j),
        )


def _by_euler(script: Script, route: PartialFractions, euler: Euler, result: Expr) -> None:
    plus, minus, start, end = map(Name, ("r_plus", "r_minus", "t_0", "t_1"))
    root, t = I * r(zeta) / (sigma * sqrt(kappa)), script.variable("t")
    script.step(
        "The pole is complex, so Euler's substitution sets the root of $P(x)$ equal to $x + t$, "
        "which moves the ends to $t_0$ and $t_1$ and the pole to $r^+$ and $r^−$.",
        [start, end, plus, minus],
        [-rho, -(rho + rho_hat) / 2, root - zeta, -root - zeta],
        [route.write(x) for x in (euler.start, euler.end, euler.plus, euler.minus)],
    )
    script.step(
        "The integrand is now rational.",
        L(1, zeta),
        Integral(2 / ((t - plus) * (t - minus)), (t, start, end)),
    )
    first, second = (log((end - x) / (start - x)) for x in (plus, minus))
    script.step(
        "Neither pole is real, so no logarithm meets its cut.",
        L(1, zeta),
        2 * (first - second) / (plus - minus),
        result,
    )


def constants_step(script: Script) -> None:
    roots, scale = script.roots, sigma * sqrt(kappa)
    t1 = {
        1: sqrt(d) * (S.Half - atan(b / (scale * sqrt(d))) / pi),
        0: S.Zero,
        -1: -sqrt(-d) * log((b + scale * sqrt(-d)) / (b - scale * sqrt(-d))) / (2 * pi),
        None: sqrt(d) * acos(b / sqrt(b**2 + kappa * sigma**2 * d)) / pi,
    }[roots.sign(roots.d)]
    t0, t2 = (S.Half + atan(x * sqrt(kappa) / sigma) / pi for x in (mu, theta))
    script.step(
        "Every moment is a combination of the same four constants.",
        T,
        [t0, t1, t2, scale / pi],
        moments.constants(roots),
    )


def four_constants(
    script: Script, roots: Roots, k: int, constants: Sequence[Expr], suffix: str = ""
) -> Expr:
    """Add the step that gives V_k, U_k, A_k and B_k, and return their sum with the constants."""
    field, names = moments.field_of(roots), [Name(f"{stem}{suffix}_{k}") for stem in "VUAB"]
    script.step(
        "The mirror process $−X$ has coefficients of its own."
        if suffix
        else "Their coefficients are those of $z^{k−1}$ in $V = −Q′/(2Q)$, $U = κ/Q$, "
        r"$A = κ(c − bz)/(Q \sqrt{p})$ and $B = AJ$, where $J$ is the integral of $1/\sqrt{p}$ "
        "from 0.",
        names,
        [field.write(x) for x in moments.coefficients(roots, field, k)],
    )
    return HeldSum(*(HeldProduct(*pair) for pair in zip(names, constants, strict=True)))
