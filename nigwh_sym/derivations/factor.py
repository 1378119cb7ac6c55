"""Both Wiener-Hopf factors in closed form: two angles, and one function that splits a sine."""

from sympy import I, pi

from nigwh_sym.derivations.calculus import Anchor
from nigwh_sym.derivations.premises import (
    ANGLES,
    COTANGENT,
    PAIRS,
    SPLIT,
    WAVE,
    shape_exponent,
    special_values,
)
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_law, roots_at


def factor(law: Extremum) -> Derivation:
    """The factor of the law in terms of Λ. One argument gives the other factor too, in any case."""
    law = read_law(law)
    wh = WienerHopf(law.process, law.q)
    script = Script(law.process, roots_at(wh))
    shape_exponent(script)
    _angles(script)
    _splitting(script)
    script.step(
        "Split each of the two sines of $q − ψ$ in this way, and pair the four factors.",
        *PAIRS,
        "q - psi(z) = D*G(w)*G_hat(w)/2",
    )
    z = script.variable("z", I * script.roots.h / 7)
    rows = {1: "phi_plus(z) = G(w_0)/G(w)", -1: "phi_minus(z) = G_hat(w_0)/G_hat(w)"}
    sides = [law.side] if law.q == 0 else [-law.side, law.side]
    script.step(
        "The two sides of the left cut of $ψ$ are $w$ and $−w$, and $G$ is even. So as a function "
        "of $z$ it has no cut on the left. Likewise $Ĝ$ is even about $π$, and has none on the "
        "right.",
        "G(-w) = G(w)",
        "G_hat(2*pi - w) = G_hat(w)",
    )
    script.step(
        r"As $|\mathrm{Re}(w ± v)| < 2π$, $G$ has no pole, and vanishes only if $w + v = 2π − χ$. "
        "There $ψ = q$, and the slope below is positive. The convex $ψ$ is 0 at 0, so such a point "
        "is not left of 0. Likewise a zero of $Ĝ$ is not right of 0.",
        "Derivative(psi(z), z) = -D*sin(w + chi)/(alpha*sin(w))",
    )
    script.step(
        "So $G$ is analytic and not zero in the left half-plane, and $Ĝ$ in the right one. Both "
        r"grow like a power of $z$, since $\log |Λ(y)|$ grows like $|\mathrm{Im}\, y|$. By the "
        "uniqueness of the Wiener-Hopf factorization, it only remains to scale them to 1 at "
        "$z = 0$.",
        *(rows[side] for side in sorted(sides, reverse=True)),
        values={
            f"phi_{'plus' if side > 0 else 'minus'}(z)": (wh.plus if side > 0 else wh.minus)(z)
            for side in sides
        },
        source="the uniqueness of the Wiener-Hopf factorization",
    )
    setting = (
        "Let $S$ and $I$ be the supremum and the infimum of $X$ up to the killing time. We look "
        "for $φ_q^+(z) = E[e^{zS}]$ and $φ_q^−(z) = E[e^{zI}]$. Their product is $q/(q − ψ(z))$, "
        "and the first is analytic and not zero in the left half-plane, the second in the right."
    )
    if law.q == 0:
        setting += f" As $q$ falls to 0, only ${'S' if law.side > 0 else 'I'}$ stays finite."
    conclusion = "So four values of $Λ$ give $φ_q^+$, and four of $Λ̂$ give $φ_q^−$, in every case."
    return script.finish("The Wiener-Hopf factors", setting, conclusion)


def _angles(script: Script) -> None:
    values, (chi, v, origin) = special_values(script), ANGLES
    script.step(
        r"An angle removes the square root. The strip $0 < \mathrm{Re}\, w < π$ covers the plane "
        "of $z$, less the two cuts of $ψ$: $w = 0$ is the left branch point, $w = π$ the right "
        r"one, and $w_0$ is $z = 0$. Between them $\sin w > 0$.",
        "w = acos(-(beta + z)/alpha)",
        origin,
        "z = -beta - alpha*cos(w)",
        "sqrt(alpha^2 - (beta + z)^2) = alpha*sin(w)",
        values=values,
        positive=["sin(w)"],
    )
    script.step(
        "Then $ψ$ is a constant plus a cosine and a sine, which make one wave with an amplitude "
        "$D$ and a phase $χ$.",
        *WAVE,
        chi,
        "D*cos(chi) = -alpha*mu",
        "D*sin(chi) = alpha*delta",
        "psi(z) = q_0 - alpha*mu*cos(w) - alpha*delta*sin(w) = q_0 + D*cos(w + chi)",
        values=values,
    )
    script.step(
        "A second angle does the same for $q$; it is imaginary if $q > q_0 + D$. The difference of "
        "two cosines is a product of sines.",
        v,
        "q = q_0 + D*cos(v)",
        "q - psi(z) = D*(cos(v) - cos(w + chi)) = 2*D*sin((w + v + chi)/2)*sin((w - v + chi)/2)",
        values=values,
    )


def _splitting(script: Script) -> None:
    y = script.read("y")
    script.step(
        "To split such a sine, take this integral, which is a dilogarithm. It is analytic for "
        r"$|\mathrm{Re}\, y| < 2π$, and odd because its integrand is even.",
        COTANGENT,
        ("K(-y) = -K(y)", Anchor(y, script.read("0"))),
        values=special_values(script),
    )
    script.step(
        r"By parts, $K(π)$ is $−2$ times Euler's integral of $\log \sin$ from 0 to $π/2$.",
        "K(pi) = pi*log(2)",
        source="Euler's integral",
    )
    script.step(
        r"For $0 < y < 2π$, both sides of the next line have the derivative $π \cot(y/2)$, and "
        "they agree at $y = π$.",
        ("K(y) + K(2*pi - y) = 2*pi*log(2*sin(y/2))", Anchor(y, pi)),
    )
    script.step(
        "Two differences of $K$ make the functions $Λ$ and $Λ̂$, which are even because $K$ is odd.",
        *SPLIT,
        "Lambda(-y) = Lambda(y)",
        "Lambda_hat(-y) = Lambda_hat(y)",
    )
    script.step(
        "In their product two values of $K$ cancel, and the other two make a sine. The second "
        r"factor is analytic and not zero for $−χ < \mathrm{Re}\, y < 2π + χ$. So the even $Λ$ "
        r"continues to $|\mathrm{Re}\, y| < 2π + χ$, where its only zeros are $±(2π − χ)$.",
        "Lambda(y)*Lambda_hat(pi - y)"
        " = exp((K(y + chi) + K(2*pi - y - chi))/(2*pi)) = 2*sin((y + chi)/2)",
    )
