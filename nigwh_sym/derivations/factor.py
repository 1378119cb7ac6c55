"""The factor in closed form, and the mixing measure that its values on the cut give."""

from sympy import (
    Expr,
    Function,
    I,
    Integral,
    Mul,
    S,
    acos,
    acosh,
    atan,
    cot,
    exp,
    log,
    oo,
    pi,
    polylog,
    re,
    sqrt,
)

from nigwh_sym.algebra.surds import square_root, tidy
from nigwh_sym.derivations.measure import against_thorin
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.scope import Name
from nigwh_sym.derivations.script import (
    PAPER,
    Q,
    Script,
    h,
    kappa,
    law_name,
    m,
    mu,
    p,
    r,
    rho,
    sigma,
    zeta,
)
from nigwh_sym.theory.factor import K, angle, log_factor, offsets, origin_potential, potential
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.tails import TailConstant, mixing_density
from nigwh_sym.theory.wiener_hopf import read_law

a1, a2, w0, g0, C = map(Name, ("a_1", "a_2", "w_0", "g_0", "C"))
g, mixing = Function("g"), Function("M")


def factor(law: Extremum) -> Derivation:
    """The logarithm of the factor: from the paper's integral against τ to eight dilogarithms."""
    law = read_law(law)
    script = Script.of_law(law)
    roots, z, u, step = script.roots, script.z, script.u, script.step
    logarithm, title = Function("Lambda"), f"The Wiener-Hopf factor of {law_name(law)}"
    step(
        "The logarithm $Λ$ of the factor is an integral against $τ$, whose density is $t$.",
        logarithm(z),
        against_thorin(script, law, log(u / (u - z))),
        source=PAPER,
    )
    if roots.is_gamma:
        reason = "In case III-C that is one atom, so the factor is elementary."
        step(reason, exp(logarithm(z)), 1 / sqrt(1 - z / rho), law.mgf(z))
        return script.finish(title, "The law is a gamma law of shape $1/2$ and rate $ρ$.")

    t, y = script.variable("t"), script.variable("y", 1)
    step(
        "Writing $z$ as a cosine removes the square root, and leaves integrals of this kind.",
        K(y),
        Integral(t * cot(t / 2) / 2, (t, 0, y)),
    )
    dilogarithm = polylog(2, exp(I * y), evaluate=False)
    step(
        "The function $K$ is odd, and in the upper half-plane it is a dilogarithm.",
        K(y),
        y * log(1 - exp(I * y)) - I * (dilogarithm - pi**2 / 6) - I * y**2 / 4,
    )
    potential_steps(script)
    w = Function("w")
    step("The point $z$ has this angle.", w(z), acos((m - z) / h), angle(roots, z))
    step(
        "The integral is the fall of $g$ from the angle of 0 to the angle of $z$.",
        logarithm(z),
        g0 - g(w(z)),
        log_factor(roots, z),
        substitute=False,
    )
    name = "$φ^+(z)$" if law.side > 0 else "$φ^−(−z)$"
    pole = ", with a simple pole at $ζ$" if roots.near_sign > 0 else ""
    return script.finish(
        title, f"The factor {name} is $e^{{Λ(z)}}$, on the plane cut along $(ρ, ∞)${pole}."
    )


def potential_steps(script: Script) -> None:
    roots, xi, w = script.roots, Name("xi"), script.variable("w", 1)
    cosine = -r(m) / (h * sqrt(kappa * sigma**2 + kappa**2 * mu**2))
    script.step(
        "With $z = m − h · \\cos w$, the zeros of $Q$ are fixed by one cosine.",
        xi,
        cosine,
        tidy(roots.b / (roots.sigma**2 * roots.h * square_root(-roots.quadratic[2]))),
    )
    drift = pi / 2 + atan(mu * sqrt(kappa) / sigma)
    script.step(
        "Their angles are $a_1$ and $a_2$, up to sign, and that of $z = 0$ is $w_0$.",
        [a1, a2, w0],
        [acos(xi) - drift, -acos(xi) - drift, acos(m / h)],
        [*offsets(roots), roots.origin_angle],
    )
    script.step(
        "Each of the two contributes two values of $K(y)$, the integral of $(t/2) \\cot(t/2)$ from "
        "0 to $y$.",
        [g(w), g0],
        [potential(w, (a1, a2), K) / (2 * pi), g(w0)],
        [potential(w, offsets(roots), K) / (2 * pi), origin_potential(roots)],
        substitute=False,
    )


def mixing_steps(script: Script, law: Extremum) -> None:
    """Define the density M of the mixing measure and, in case II, its atom C."""
    roots, u = script.roots, script.u
    potential_steps(script)
    y = acosh((u - m) / h)
    modulus = exp(g0 + re(K(pi + a1 + I * y) + K(pi + a2 + I * y), evaluate=False) / pi)
    scale = h * sqrt(kappa * sigma**2 + kappa**2 * mu**2) / (2 * pi)
    script.step(
        "The law is a mixture of exponentials, and the jump of its mgf across the cut gives the "
        "rates $u > ρ$ this density.",
        mixing(u),
        -scale * modulus * sqrt(-p(u)) / (u * Q(u)),
        Mul(*mixing_density(roots, u)),
        source="Rogers's theorem and Stieltjes inversion",
        substitute=False,
    )
    if roots.near_sign > 0:
        constant_step(script, law, "The pole at $ζ$ adds an atom, of this mass.")


def constant_step(script: Script, law: Extremum, reason: str) -> None:
    regular = exp(g0 - (K(2 * pi + a2 - a1) - K(2 * pi + a2 + a1) - K(2 * pi + 2 * a2)) / (2 * pi))
    formula = {
        -1: -exp(g0 - g(pi)) * sigma * sqrt(kappa * h / (2 * pi)) / (rho * r(rho)),
        0: regular * sqrt(h / (2 * pi)) / rho,
        1: regular * r(zeta) / (sigma * sqrt(kappa) * zeta),
    }[script.roots.near_sign]
    script.step(reason, C, formula, TailConstant(law), substitute=False)


def against_mixing(script: Script, function: Expr) -> Expr:
    """The general formula for ∫ function(u) M(du)."""
    u = script.u
    atom = C * function.subs(u, zeta) if script.roots.near_sign > 0 else S.Zero
    return atom + Integral(function * mixing(u), (u, rho, oo))
