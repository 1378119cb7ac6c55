"""The law of an extremum as a mixture of exponential laws, on which ruin and options rest."""

from nigwh_sym.derivations.premises import FACTOR, recall_splitting, shape_exponent
from nigwh_sym.derivations.script import Script, summed
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.tails import TailConstant


def mixed(script: Script, term: str) -> str:
    """The mean over the rates of a formula, in which {u} is the rate."""
    atom = [f"C*{term.format(u='zeta')}"] * (script.roots.near_sign > 0)
    return summed([*atom, f"Integral({term.format(u='u')}*n(u), u, rho, oo)"])


def mixture(script: Script, law: Extremum, tail: str) -> None:
    """Derive the density n of the rates, in case II their atom C, and so the tail of the law."""
    roots = script.roots
    _recall(script, law)
    script.step(
        "We read the law of $S$ off the cut. For $z$ just above a point $u > ρ$, the radicand in "
        "$ψ$ lies just below the negative axis. So its square root tends to $−ih$, and $ψ$ to a "
        "limit $ψ^+$.",
        "h(u) = sqrt((beta + u)^2 - alpha^2)",
        "psi_plus(u) = mu*u + delta*(gamma + i*h(u))",
        positive=["h(u)", "H(u)", "u"],
    )
    script.step(
        "Suppose that $S$ is exponential with a random rate $u$, of density $n$. Then its mgf is "
        r"the integral of $u \, n(u)/(u − z)$. As $z$ comes down to the axis, the imaginary part "
        r"of $1/(u − z)$ narrows to a spike of area $π$. So that of the mgf tends to $πu \, n(u)$.",
        "n(u) = im(H(u)/(q - psi_plus(u)))/(pi*u)"
        " = delta*h(u)*H(u)/(pi*u*((q - mu*u - delta*gamma)^2 + delta^2*h(u)^2))",
    )
    if roots.near_sign > 0:
        script.step(
            "If the rate is $ζ$ with the probability $C$, that adds $C/(1 − z/ζ)$ to the mgf. So "
            "the pole at $ζ$ gives $C$, by l'Hôpital's rule.",
            "C = Limit((1 - z/zeta)*H(z)/(q - psi(z)), z, zeta) = H(zeta)/(zeta*psi_prime(zeta))",
            values={"C": TailConstant(law)},
        )
    x = script.variable("x", 1 / roots.radius)
    script.step(
        "By Rogers's theorem $S$ is indeed such a mixture, because on each side the jumps of $X$ "
        "have a density that is a mixture of exponentials. At the rate $u$ the tail is "
        f"$e^{{−ux}}$, so {tail} is",
        f"Psi(x) = {mixed(script, 'exp(-{u}*x)')}",
        values={"Psi(x)": law.sf(x)},
        source="Rogers's theorem",
    )


def _recall(script: Script, law: Extremum) -> None:
    roots = script.roots
    shape_exponent(script, law.side, FACTOR)
    recall_splitting(script)
    script.premise(
        "It shows that $q − ψ = D G Ĝ/2$ at the angle $w$ of $z$, and that the moment generating "
        "function (mgf) $φ_q^+$ of $S$ is $G(w_0)/G(w)$. So the mgf is $1/(q − ψ)$ times a "
        "function $H$, which like $Ĝ$ is analytic and positive on $z > 0$. The square root in $ψ$ "
        "has a cut from $ρ$ to $∞$.",
        "w(z) = acos(-(beta + z)/alpha)",
        "H(z) = D*G(w_0)*G_hat(w(z))/2",
        "phi_plus(z) = H(z)/(q - psi(z)) = G(w_0)/G(w(z))",
        "rho = alpha - beta",
        source=FACTOR,
    )
    if roots.near_sign > 0:
        script.premise(
            "Here $ψ(ρ) > q$, which is case II: $ψ$ reaches $q$ at a point $ζ$ between 0 and $ρ$.",
            "zeta",
            "beta + zeta = -alpha*cos(chi + v)",
            "q = psi(zeta)",
            values={"zeta": roots.radius},
        )
    elif roots.near_sign == 0:
        script.premise("Here $ψ(ρ) = q$, which is case III.", "q = delta*gamma + mu*rho")
    else:
        script.premise("Here $ψ(ρ) < q$, which is case I: the mgf has no pole.", "rho")
