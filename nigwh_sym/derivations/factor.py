"""Both Wiener-Hopf factors in closed form: two angles, and one function that splits a sine."""

from sympy import I, pi

from nigwh_sym.derivations import premises
from nigwh_sym.derivations.calculus import Anchor
from nigwh_sym.derivations.premises import shape_exponent, special_values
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
        "Split the two sines of step 3 by step 8, with $y = w + v$ and $y = w − v$. Pair the two "
        "values of $Λ$ in $G$, and those of $Λ̂$ in $Ĝ$.",
        *premises.PAIRS,
        "q - psi(z) = D*G(w)*G_hat(w)/2",
    )
    z = script.variable("z", I * script.roots.h / 7)
    rows = {1: "phi_plus(z) = G(w_0)/G(w)", -1: "phi_minus(z) = G_hat(w_0)/G_hat(w)"}
    sides = [law.side] if law.q == 0 else [-law.side, law.side]
    script.step(
        "On the left cut of $ψ$ the angle is imaginary, and the two sides of a point are $w$ and "
        "$−w$. The even $G$ is the same on both, so as a function of $z$ it has no cut on the "
        "left. Likewise $Ĝ$ is even about $π$, and has none on the right.",
        "G(-w) = G(w)",
        "G_hat(2*pi - w) = G_hat(w)",
    )
    script.step(
        "The real parts of $w$ and $v$ lie in $[0, π]$. So by step 8, $G$ has no pole, and "
        r"vanishes only if $w + v = 2π − χ$. There $ψ = q$ by step 3, and $\sin(w + χ) = −\sin v$, "
        "so the slope below is positive. But $ψ$ is convex and $ψ(0) = 0$, so it cannot rise "
        "through $q$ left of 0. Likewise $Ĝ$ has no zero right of 0.",
        "Derivative(psi(z), z) = -D*sin(w + chi)/(alpha*sin(w))",
    )
    script.step(
        "So $G$ is analytic and not zero in the left half-plane, and $Ĝ$ in the right one. Both "
        r"grow like a power of $z$: far from the real axis the cotangent in $K$ tends to $±i$, so "
        r"$\log |G|$ grows like $|\mathrm{Im}\, w|$, and that like $\log |z|$. By the uniqueness "
        "of the Wiener-Hopf factorization, the factors are $1/G$ and $1/Ĝ$, scaled to 1 at "
        "$z = 0$.",
        *(rows[side] for side in sorted(sides, reverse=True)),
        values={
            f"phi_{'plus' if side > 0 else 'minus'}(z)": (wh.plus if side > 0 else wh.minus)(z)
            for side in sides
        },
        source="the uniqueness of the Wiener-Hopf factorization",
    )
    finite = f"Our $q = 0$ is the limit, in which only ${'S' if law.side > 0 else 'I'}$ is finite. "
    setting = (
        "Let $S$ and $I$ be the supremum and the infimum of $X$ up to the killing time. We look "
        "for $φ_q^+(z) = E[e^{zS}]$ and $φ_q^−(z) = E[e^{zI}]$. Their product is $q/(q − ψ(z))$, "
        "for the Laplace exponent $ψ$. The first is analytic and not zero in the left half-plane, "
        f"and the second in the right. {finite * (law.q == 0)}"
        "The plan: two angles turn $q − ψ$ into a product of two sines (steps 1 to 3), one "
        "function splits each sine (4 to 8), and the four parts pair up into the factors."
    )
    conclusion = "So four values of $Λ$ give $φ_q^+$, and four of $Λ̂$ give $φ_q^−$, in every case."
    return script.finish("The Wiener-Hopf factors", setting, conclusion)


def _angles(script: Script) -> None:
    values, (chi, v, origin) = special_values(script), premises.ANGLES
    script.step(
        "An angle $w$ removes the square root. As $w$ runs from 0 to $π$, $z$ runs from the left "
        r"branch point of $ψ$ to the right one, and passes 0 at $w_0$. On the way $\sin w > 0$. "
        r"The whole strip $0 < \mathrm{Re}\, w < π$ covers the plane of $z$, less the two cuts "
        "that run outwards from the branch points.",
        premises.ANGLE,
        origin,
        *premises.UNDER_THE_ROOT,
        values=values,
        positive=["sin(w)"],
    )
    script.step(
        "Then $ψ$ is a constant $q_0$ plus a cosine and a sine, which make one wave with an "
        "amplitude $D$ and a phase $χ$ between 0 and $π$.",
        *premises.WAVE,
        chi,
        "D*cos(chi) = -alpha*mu",
        "D*sin(chi) = alpha*delta",
        "psi(z) = q_0 - alpha*mu*cos(w) - alpha*delta*sin(w) = q_0 + D*cos(w + chi)",
        values=values,
    )
    script.step(
        "Write $q$ as the same wave, at a second angle $v$. As $q ≥ ψ(0) ≥ q_0 − D$, it is between "
        "0 and $π$, or else imaginary. The difference of two cosines is a product of sines.",
        v,
        "q = q_0 + D*cos(v)",
        "q - psi(z) = D*(cos(v) - cos(w + chi)) = 2*D*sin((w + v + chi)/2)*sin((w - v + chi)/2)",
        values=values,
    )


def _splitting(script: Script) -> None:
    y = script.read("y")
    script.step(
        r"We split the logarithm of such a sine, whose derivative is a cotangent, by this integral "
        r"$K$. It is analytic for $|\mathrm{Re}\, y| < 2π$, where the integrand has no pole, and "
        "odd because the integrand is even.",
        premises.COTANGENT,
        ("K(-y) = -K(y)", Anchor(y, script.read("0"))),
        values=special_values(script),
    )
    script.step(
        r"By parts, $K(π)$ is $−2$ times the integral of $\log \sin$ from 0 to $π/2$. That is "
        r"Euler's integral, with the value $−(π/2) \log 2$.",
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
        *premises.SPLIT,
        "Lambda(-y) = Lambda(y)",
        "Lambda_hat(-y) = Lambda_hat(y)",
    )
    script.step(
        "In this product two values of $K$ cancel, and by step 6 the other two make a sine. That "
        "also locates the zeros of $Λ$. By step 4, the second factor is analytic and not zero for "
        r"$−χ < \mathrm{Re}\, y < 2π + χ$, where the sine vanishes only at $2π − χ$. So for "
        r"$|\mathrm{Re}\, y| < 2π + χ$ the even $Λ$ has no pole, and no zeros but $±(2π − χ)$.",
        "Lambda(y)*Lambda_hat(pi - y)"
        " = exp((K(y + chi) + K(2*pi - y - chi))/(2*pi)) = 2*sin((y + chi)/2)",
    )
