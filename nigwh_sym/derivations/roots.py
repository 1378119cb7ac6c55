"""From the parameters to the roots and the case."""

from sympy import sqrt

from nigwh_sym.algebra.surds import tidy
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import (
    Q,
    Script,
    d,
    h,
    kappa,
    m,
    mu,
    p,
    psi,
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
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization, roots_at

_OUTCOMES = {
    -1: "{zeta} does not solve $ψ = q$",
    0: "{zeta} is the branch point {rho} and solves $ψ = q$",
    1: "{zeta} solves $ψ = q$ and is not {rho}",
}


def case(wh: WienerHopf) -> Derivation:
    """The branch points, the roots of ψ = q, and the case."""
    wh = read_factorization(wh)
    script = Script(roots_at(wh), "The process $X$ and the rate $q$ are given.")
    z, value, step = script.z, script.value, script.step

    step(
        "The Laplace exponent has a quadratic under its square root.",
        [p(z), psi(z)],
        [1 - 2 * kappa * theta * z - kappa * sigma**2 * z**2, (1 - sqrt(p(z))) / kappa + mu * z],
        [value(p), value(psi)],
    )
    step(
        "Completing the square gives the centre $m$ and the half-width $h$ of the strip.",
        [m, h],
        [-theta / sigma**2, sqrt(theta**2 + sigma**2 / kappa) / sigma**2],
        [value(m), value(h)],
    )
    step(
        "The ends of the strip are the branch points of $ψ$.",
        [rho, rho_hat],
        [m + h, m - h],
        [value(rho), value(rho_hat)],
    )
    step(
        "They are the two zeros of $p$.",
        p(z),
        -kappa * sigma**2 * (z - rho) * (z - rho_hat),
        value(p),
    )
    step(
        "The equation $ψ(z) = q$ says that the square root of $p(z)$ is this line.",
        r(z),
        1 - q * kappa + kappa * mu * z,
        value(r),
    )
    step("Squaring it leaves the quadratic equation $Q(z) = 0$.", Q(z), p(z) - r(z) ** 2, value(Q))
    step(
        "Its discriminant is a positive multiple of $d$.",
        d,
        theta**2 + mu**2 - 2 * theta * mu * (q * kappa - 1) + q * sigma**2 * (2 - q * kappa),
        value(d),
        sign=script.roots.sign(value(d)),
    )
    step(
        "The quadratic formula gives the candidates.",
        [zeta, zeta_hat],
        [(kappa * mu * q - theta - mu + s * sqrt(d)) / (kappa * mu**2 + sigma**2) for s in (1, -1)],
        [value(zeta), value(zeta_hat)],
    )
    step(
        "They are the two zeros of $Q$.",
        Q(z),
        -kappa * (kappa * mu**2 + sigma**2) * (z - zeta) * (z - zeta_hat),
        value(Q),
    )
    return script.finish("Roots and case", _decide(script, wh))


def _decide(script: Script, wh: WienerHopf) -> str:
    try:
        signs = wh.case.signs
    except UndecidedError:
        signs = None
    outcomes = []
    for side, (end, root, hat) in enumerate([(rho, zeta, ""), (rho_hat, zeta_hat, "\u0302")]):
        names = {"rho": f"$ρ{hat}$", "zeta": f"$ζ{hat}$"}
        script.step(
            f"Since $ψ − q$ is convex and equals $r/κ$ at {names['rho']}, the sign of $r$ there "
            f"says whether {names['zeta']} is a true solution.",
            r(end),
            1 - q * kappa + kappa * mu * end,
            tidy(script.roots.r(script.value(end))),
            sign=None if signs is None else signs[side],
        )
        if signs is not None:
            outcomes.append(_OUTCOMES[signs[side]].format(**names))
            if signs[side] >= 0:
                script.step("Putting it into $ψ$ confirms that.", psi(root), q, wh.q)
    if signs is None:
        return (
            "The symbols leave the case open: $r(ρ)$ is negative in I, positive in II and zero in "
            "III, and $r(ρ̂)$ likewise in A, B and C."
        )
    return f"This is case {wh.case}: {outcomes[0]}, and {outcomes[1]}."
