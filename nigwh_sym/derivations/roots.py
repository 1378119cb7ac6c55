"""From the parameters to the roots and the case."""

from nigwh_sym.derivations.premises import DISCRIMINANT, ENDS, LINE, ZEROS, clock_exponent
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script
from nigwh_sym.errors import UndecidedError
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization, roots_at

_OUTCOMES = {
    -1: "{zeta} does not solve $ψ = q$",
    0: "{zeta} is the branch point {rho} and solves $ψ = q$",
    1: "{zeta} solves $ψ = q$ between the branch points",
}


def case(wh: WienerHopf) -> Derivation:
    """The branch points, the roots of ψ = q, and the case."""
    wh = read_factorization(wh)
    script = Script(wh.process, roots := roots_at(wh))
    clock_exponent(script)
    script.step(
        "The quadratic $p$ is 1 at 0 and opens downwards, so it has zeros $ρ̂ < 0 < ρ$. They are "
        "the branch points of $ψ$, which is real between them.",
        *ENDS,
        "p(z) = kappa*sigma^2*(rho - z)*(z - rho_hat)",
        values={"rho": roots.rho, "rho_hat": roots.rho_hat},
    )
    script.step(
        "Apart from the square root, $q − ψ$ is linear in $z$. Collect that part in a line $r$. "
        r"Then $ψ = q$ means $\sqrt{p} = r$.",
        LINE,
        "q - psi(z) = (sqrt(p(z)) - r(z))/kappa",
    )
    script.step(
        "Squaring shows that each solution is a zero of this quadratic, $Q$.",
        "Q(z) = p(z) - r(z)^2"
        " = q*kappa*(2 - q*kappa) + 2*kappa*(kappa*mu*q - theta - mu)*z"
        " - kappa*(kappa*mu^2 + sigma^2)*z^2",
    )
    script.step(
        "Write its discriminant as $4κ^2 d$. The quadratic formula gives its zeros $ζ$ and $ζ̂$, "
        "which are complex if $d < 0$.",
        DISCRIMINANT,
        *ZEROS,
        "Q(z) = kappa*(kappa*mu^2 + sigma^2)*(zeta - z)*(z - zeta_hat)",
        values={"d": roots.d, "zeta": roots.zetas[0], "zeta_hat": roots.zetas[1]},
    )
    script.step(
        r"Squaring has also let in the points where $\sqrt{p} = −r$. To tell them apart, note that "
        "$ψ$ is convex, since its second derivative is positive.",
        "psi_prime_prime(z) = (sigma^2 + kappa*theta^2)/(p(z)*sqrt(p(z)))",
    )
    try:
        signs: tuple[int | None, ...] = wh.case.signs
    except UndecidedError:
        signs = None, None
    script.step(
        "The convex $ψ − q$ is $−q ≤ 0$ at 0. So it rises through zero before $ρ$ exactly if it is "
        "positive at $ρ$, where $p$ vanishes and leaves $r$. At such a solution "
        r"$Q = κ(q − ψ)(\sqrt{p} + r)$ turns from positive to negative, so it is the larger zero, "
        "$ζ$.",
        "psi(rho) - q = r(rho)/kappa",
        "r(rho) = 1 - q*kappa + kappa*mu*rho",
        sign=signs[0],
    )
    script.step(
        "On the left, the sign of $r(ρ̂)$ says in the same way whether $ζ̂$ is a solution.",
        "psi(rho_hat) - q = r(rho_hat)/kappa",
        "r(rho_hat) = 1 - q*kappa + kappa*mu*rho_hat",
        sign=signs[1],
    )
    conclusion = (
        "The cases are named by these signs: $r(ρ)$ is negative in I, positive in II and zero in "
        "III, and $r(ρ̂)$ likewise in A, B and C. "
    )
    if None in signs:
        conclusion += "The symbols leave the case open."
    else:
        right, left = (
            _OUTCOMES[sign].format(rho=f"$ρ{hat}$", zeta=f"$ζ{hat}$")
            for sign, hat in zip(wh.case.signs, ("", "\u0302"), strict=True)
        )
        conclusion += f"This is case {wh.case}: {right}, and {left}."
    setting = (
        "For the Laplace exponent $ψ$ of $X$, the Wiener-Hopf factors split $1/(q − ψ(z))$ in "
        "two, and each takes some of its singularities. So where is $ψ(z) = q$?"
    )
    return script.finish("Roots and case", setting, conclusion)
