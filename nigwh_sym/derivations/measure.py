"""The Thorin measure and its Jordan decomposition."""

from sympy import Expr, Function, Integral, Rational, S, atan, oo, pi, sqrt

from nigwh_sym.algebra.surds import tidy
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.scope import Name
from nigwh_sym.derivations.script import (
    PAPER,
    Script,
    a,
    b,
    c,
    density,
    h,
    kappa,
    law_name,
    mu,
    p,
    q,
    r,
    rho,
    rho_hat,
    sigma,
    theta,
    zeta,
    zeta_hat,
)
from nigwh_sym.errors import UndecidedError
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.wiener_hopf import read_law

_ATOMS = {
    -1: "A negative $r(ρ)$ means that $τ$ has no atom.",
    0: "As $r(ρ)$ is zero, $τ$ has an atom of mass $1/2$ at $ρ$.",
    1: "A positive $r(ρ)$ gives $τ$ an atom of mass 1 at $ζ$.",
}


def against_thorin(script: Script, law: Extremum, function: Expr) -> Expr:
    """The general formula for ∫ function(u) τ(du): the atom's share, plus an integral."""
    u, place = script.u, zeta if script.roots.near_sign > 0 else rho
    atom = sum((mass * function.subs(u, place) for _, mass in law.thorin.atoms), S.Zero)
    return atom if script.roots.is_gamma else atom + Integral(function * density(u), (u, rho, oo))


def atom_step(script: Script, reason: str) -> None:
    roots = script.roots
    value = tidy(roots.r(roots.rho))
    script.step(reason, r(rho), 1 - q * kappa + kappa * mu * rho, value, sign=roots.near_sign)


def thorin_measure(law: Extremum) -> Derivation:
    """The density, the atom and the mass of τ, and its positive and negative part."""
    law = read_law(law)
    script = Script.of_law(law)
    roots, u, value, step = script.roots, script.u, script.value, script.step

    step(
        "Three constants describe the measure.",
        [a, b, c],
        [
            1 / (sigma * kappa ** Rational(3, 2) * (mu**2 + sigma**2 / kappa)),
            theta * mu * kappa + (q * kappa - 1) * sigma**2,
            mu - theta * (q * kappa - 1),
        ],
        [value(a), value(b), value(c)],
    )
    step(
        "On $u > ρ$, the jump of $ψ′/(q − ψ)$ across the cut gives $τ$ this density.",
        density(u),
        a * (b * u - c) / (pi * (u - zeta) * (u - zeta_hat) * sqrt((u - rho) * (u - rho_hat))),
        value(density),
        source=PAPER,
    )
    atom_step(script, _ATOMS[roots.near_sign])
    step(
        "The total mass, with any atom, does not depend on $q$.",
        against_thorin(script, law, S.One),
        S.Half + atan(mu * sqrt(kappa) / sigma) / pi,
        law.thorin.mass,
    )
    step(
        "The density has the sign of the line $bu − c$, which starts from this value.",
        b * rho - c,
        -(sigma**2) * h * r(rho),
        tidy(roots.b * roots.rho - roots.c),
        sign=-roots.near_sign,
    )
    try:
        conclusion = _jordan(script, law)
    except UndecidedError:
        conclusion = "The measure is positive exactly if $r(ρ) ≤ 0$ and $b ≥ 0$."
    return script.finish(f"The Thorin measure of {law_name(law)}", conclusion)


def _jordan(script: Script, law: Extremum) -> str:
    roots, u, step = script.roots, script.u, script.step
    step("Far out it has the sign of its slope.", b, b, roots.b, sign=roots.slope_sign)
    positive, negative = law.thorin.jordan()
    if negative.interval is None:
        return "The measure is positive, so the law is a generalized gamma convolution."
    where = "all of $(ρ, ∞)$"
    atom, plus, minus = sum(m for _, m in positive.atoms), Name("M_plus"), Name("M_minus")
    spans = {1: None, -1: (rho, oo)}
    if positive.interval is not None:
        crossing = Name("u_star")
        step("In between it changes sign once.", crossing, c / b, tidy(roots.c / roots.b))
        near, far = (rho, crossing), (crossing, oo)
        spans = {1: far, -1: near} if roots.slope_sign > 0 else {1: near, -1: far}
        where = "$(ρ, u^*)$" if roots.slope_sign > 0 else "$(u^*, ∞)$"
    parts = {s: Integral(density(u), (u, *span)) if span else 0 for s, span in spans.items()}
    step(
        "The positive part takes any atom and the density where that is positive, and the "
        "negative part takes the rest, with these masses.",
        [plus, minus],
        [atom + parts[1], -parts[-1]],
    )
    below = Function("F")
    step(
        "The mass of $τ$ up to $u > ρ$ is an angle, since this function has the derivative $t$.",
        below(u),
        S.Half + atan(r(u) / sqrt(-p(u))) / pi,
    )
    up_to = {rho: atom, oo: S.Half + atan(mu * sqrt(kappa) / sigma) / pi}
    masses = {
        s: up_to.get(span[1], below(span[1])) - up_to.get(span[0], below(span[0])) if span else 0
        for s, span in spans.items()
    }
    step(
        "So both masses are elementary.",
        [plus, minus],
        [atom + masses[1], -masses[-1]],
        [positive.mass, negative.mass],
        substitute=False,
    )
    return f"The measure is negative on {where}, so the law is no generalized gamma convolution."
