"""The cumulant identity at one order."""

from sympy import Add, Expr, Mul, binomial, factorial

from nigwh_sym.derivations.moments import (
    T,
    constants_step,
    four_constants,
    read_derived_order,
)
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.scope import Name
from nigwh_sym.derivations.script import Script, kappa, mu, q, sigma, theta
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization, roots_at


def cumulant_identity(wh: WienerHopf, k: int) -> Derivation:
    """Both sides of the identity at order k: the left from ψ alone, the right from the moments."""
    wh, k = read_factorization(wh), read_derived_order(k)
    left = wh.cumulant(k)
    script = Script(roots_at(wh), "The process $X$ is stopped at an exponential time of rate $q$.")
    step, orders = script.step, range(1, k + 1)
    own, killed = ({j: Name(f"{stem}_{j}") for j in orders} for stem in ("psi", "K"))

    def of_process(j: int) -> Expr:
        if j < 3:
            return theta + mu if j == 1 else sigma**2 + kappa * theta**2
        earlier = (j - 1) * (j - 3) * sigma**2 * own[j - 2]
        return kappa * ((2 * j - 3) * theta * own[j - 1] + earlier)

    step(
        "The derivatives $ψ_j$ of $ψ$ at 0 obey a recurrence, since the square root $s$ of $p$ "
        "has $2ps′ = p′s$.",
        list(own.values()),
        [of_process(j) for j in orders],
        [wh.process.cumulant(j) for j in orders],
        source="Leibniz's rule",
    )
    step(
        "At the exponential time $X$ has the cgf $K = −\\log(1 − ψ/q)$, and $(q − ψ)K′ = ψ′$ gives "
        "its cumulants.",
        list(killed.values()),
        [
            Add(own[j], *(binomial(j - 1, i) * own[i] * killed[j - i] for i in range(1, j))) / q
            for j in orders
        ],
        [wh.cumulant(j) for j in orders],
        source="Leibniz's rule",
    )
    constants_step(script)
    plus, minus = Name(f"m_{k}"), Name(f"m_hat_{k}")
    step(
        "That gives the moment of the supremum's Thorin measure.",
        plus,
        four_constants(script, wh.supremum.roots, k, T),
        wh.supremum.thorin.moment(k).definition,
    )
    step(
        "Mirroring turns $T_0$ and $T_2$ into their complements and keeps the other two, which "
        "gives the moment for minus the infimum.",
        minus,
        four_constants(script, wh.neg_infimum.roots, k, [1 - T[0], T[1], 1 - T[2], T[3]], "_hat"),
        wh.neg_infimum.thorin.moment(k).definition,
    )
    total = plus + (-1) ** k * minus
    step(
        "The cumulants of the extrema are $(k − 1)!$ times these moments, and in their "
        f"{'difference' if k % 2 else 'sum'} all four constants cancel.",
        killed[k],
        Mul(factorial(k - 1), total, evaluate=False) if k > 2 else total,
        left,
    )
    return script.finish(
        f"The cumulant identity at order {k}",
        f"So $κ_{{{k}}}(X_{{e(q)}}) = κ_{{{k}}}(S) {'−' if k % 2 else '+'} κ_{{{k}}}(−I)$.",
    )
