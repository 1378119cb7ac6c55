"""The Thorin measure, read off the argument of the factor, and its Jordan decomposition."""

from nigwh_sym.derivations import premises
from nigwh_sym.derivations.premises import clock_exponent, extremum, law_name
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script
from nigwh_sym.errors import UndecidedError
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.wiener_hopf import read_law

_ATOMS = {
    None: "If $r(ρ) < 0$, which is case I, $F$ tends to 0 and there is no atom. If $r(ρ) = 0$, "
    "which is case III, it tends to $1/2$: an atom at $ρ$. If $r(ρ) > 0$, which is case II, it "
    "tends to 1: an atom at the pole $ζ$ of the factor, where $ψ = q$.",
    -1: "Here $r(ρ) < 0$, so $F$ tends to 0, and there is no atom.",
    0: "Here $r(ρ) = 0$, so $F$ tends to $1/2$: there is an atom of mass $1/2$ at $ρ$.",
    1: "Here $r(ρ) > 0$, so $F$ tends to 1. Below $ρ$ the factor is real, and changes sign only at "
    "its pole $ζ$, where $ψ = q$. So that mass is an atom at $ζ$.",
}
_GGC = "generalized gamma convolution (a limit of sums of independent gamma variables)"
_ATOM_MASSES = {0: "1/2", 1: "1"}


def thorin_measure(law: Extremum) -> Derivation:
    """The density, the atom and the mass of τ, and its positive and negative part."""
    law = read_law(law)
    script = Script.of_law(law)
    roots = script.roots
    clock_exponent(script, law.side, premises.CASE)
    script.premise(
        "As in the derivation of the case, let $ρ̂ < 0 < ρ$ be the zeros of $p$, and write "
        r"$κ(q − ψ) = \sqrt{p} − r$. The zeros of $Q$ include the solutions of $ψ = q$.",
        *premises.ENDS,
        premises.LINE,
        "Q(z) = p(z) - r(z)^2",
        values={"rho": roots.rho, "rho_hat": roots.rho_hat},
        source=premises.CASE,
    )
    try:
        near: int | None = roots.near_sign
    except UndecidedError:
        near = None
    if near == 1:
        rows, values = (premises.DISCRIMINANT, premises.ZEROS[0]), {"zeta": roots.radius}
        script.premise(
            "The larger zero $ζ$ of $Q$ is given by", *rows, values=values, source=premises.CASE
        )
    _distribution_function(script)
    script.step(
        f"As $u$ falls to $ρ$, the square root vanishes. {_ATOMS[near]}",
        "r(rho) = 1 - q*kappa + kappa*mu*rho",
        sign=near,
    )
    script.step(
        r"As $u$ grows, $r$ is about $κμu$ and the square root about $σ\sqrt{κ} u$. So the total "
        "mass $T_0$ does not depend on $q$.",
        "T_0 = Limit(F(u), u, oo) = 1/2 + atan(mu*sqrt(kappa)/sigma)/pi",
        values={"T_0": law.thorin.mass},
    )
    script.step(
        "The density $f$ on $u > ρ$ is the derivative of $F$. The arctangent brings $r^2 − p = −Q$ "
        "into its denominator. Above, the terms in $u^2$ cancel, which leaves a line $bu − c$.",
        *premises.SLOPE,
        "f(u) = F_prime(u) = (r(u)*p_prime(u)/2 - r_prime(u)*p(u))/(-pi*Q(u)*sqrt(-p(u)))"
        f" = {premises.DENSITY}",
        values={"b": roots.b, "c": roots.c},
    )
    script.step(
        "As $p < 0$ there, $−Q$ is positive, so $f$ has the sign of the line. At $ρ$ that is the "
        "sign of $−r(ρ)$.",
        "b*rho - c = -r(rho)*sqrt(theta^2 + sigma^2/kappa)",
    )
    try:
        conclusion = _jordan(script, law)
    except UndecidedError:
        conclusion = "So the measure is positive exactly if $r(ρ) ≤ 0$ and $b ≥ 0$."
    setting = (
        f"{extremum(law)} A gamma law of shape 1 and rate $u$ has the moment generating function "
        r"$u/(u − z)$. The Thorin measure $τ$ of $S$ says how much shape there is at each rate "
        r"$u > 0$: for $φ_q^+(z) = E[e^{zS}]$, it makes $\log φ_q^+(z)$ the integral of "
        r"$\log(u/(u − z))$. It may be negative in places."
    )
    return script.finish(f"The Thorin measure of {law_name(law)}", setting, conclusion)


def _distribution_function(script: Script) -> None:
    script.step(
        "We read $τ$ off the values at a complex $z$ just above a point $u > ρ$. As $p$ is "
        "negative and falling at $u$, $p(z)$ lies just below the negative axis. So "
        r"$\sqrt{p}$ tends to $−i\sqrt{−p}$, and $ψ$ to a limit $ψ^+$.",
        "psi_plus(u) = mu*u + (1 + i*sqrt(-p(u)))/kappa",
        "q - psi_plus(u) = -(r(u) + i*sqrt(-p(u)))/kappa",
        positive=["u", "-p(u)"],
    )
    script.step(
        r"For $z$ just above $u$, the imaginary part of $\log(x/(x − z))$ is $π$ if $x < u$ and 0 "
        "if $x > u$. So by Stieltjes inversion, the mass $F(u)$ of $(0, u]$ is the argument of "
        "$φ_q^+$, over $π$. By the Wiener-Hopf factorization, $φ_q^+$ is $1/(q − ψ)$ times a "
        "function that is positive on $u > 0$.",
        "F(u) = -arg(q - psi_plus(u))/pi",
        source="Stieltjes inversion",
    )
    script.step(
        r"Minus the argument of $q − ψ^+$ is that of its conjugate, which by step 1 is a positive "
        r"multiple of $−r + i\sqrt{−p}$.",
        "F(u) = 1/2 + atan(r(u)/sqrt(-p(u)))/pi",
    )


def _jordan(script: Script, law: Extremum) -> str:
    roots = script.roots
    script.step(
        "For a large $u$, $f$ has the sign of the slope $b$. The values of $r$ at the two branch "
        "points settle that.",
        "b = -sigma^2*(r(rho) + r(rho_hat))/2",
        sign=roots.slope_sign,
    )
    positive, negative = law.thorin.jordan()
    if negative.interval is None:
        return f"The measure is positive, so the law is a {_GGC}."
    if positive.interval is None:
        crossing, where, fall = [], "$(ρ, ∞)$", f"{_ATOM_MASSES[roots.near_sign]} - T_0"
    elif roots.slope_sign > 0:
        crossing, where, fall = ["u_star = c/b"], "$(ρ, u^*)$", "1 - F(u_star)"
    else:
        crossing, where, fall = ["u_star = c/b"], "$(u^*, ∞)$", "F(u_star) - T_0"
    script.step(
        "So $f$ changes sign once, at $u^*$, and" * bool(crossing)
        + "So $f$" * (not crossing)
        + f" is negative on {where}. The fall of $F$ there is the mass $T^−$ of the negative part "
        "of $τ$, and the positive part has the rest.",
        *crossing,
        f"T_minus = {fall}",
        "T_plus = T_0 + T_minus",
        values={"T_plus": positive.mass, "T_minus": negative.mass},
    )
    return f"The measure is negative on {where}, so the law is no {_GGC}."
