"""The cumulant identity at one order, from the closed forms of both of its sides."""

from math import factorial

from nigwh_sym.derivations import premises
from nigwh_sym.derivations.moments import read_derived_order
from nigwh_sym.derivations.premises import recall_splitting, shape_exponent
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script, times
from nigwh_sym.theory import moments
from nigwh_sym.theory.wiener_hopf import WienerHopf, read_factorization, roots_at


def cumulant_identity(wh: WienerHopf, k: int) -> Derivation:
    """Both sides of the identity at order k: the left from ψ alone, the right from the factors."""
    wh, k = read_factorization(wh), read_derived_order(k)
    left = wh.cumulant(k)
    script = Script(wh.process, roots := roots_at(wh))
    _recall(script)
    _generating_functions(script)

    field = moments.field_of(roots)
    values = map(field.write, moments.coefficients(roots, field, k))
    script.step(
        f"Now take the coefficient of $z^{{{k - 1}}}$, written $[z^{{{k - 1}}}]$, in the series "
        "about 0.",
        *(f"{x}_{k} = Coefficient({x}(z), z, {k - 1})" for x in "VUAB"),
        values={f"{x}_{k}": value for x, value in zip("VUAB", values, strict=True)},
    )

    def cumulant(of: str, function: str, combination: str) -> str:
        scale, series = factorial(k - 1), f"Coefficient({function}, z, {k - 1})"
        combination = combination if scale == 1 else f"{scale}*({combination})"
        return f"kappa_{k}({of}) = {times(scale, series)} = {combination}"

    script.step(
        f"A cumulant of order {k} is ${k - 1}!$ times this coefficient of the logarithmic "
        "derivative of the mgf. That is $M$ for $S$, and $N$ for $I$.",
        "S",
        "I",
        cumulant("S", "M(z)", f"T_0*V_{k} + T_1*U_{k} + T_2*A_{k} + T_3*B_{k}"),
        cumulant("I", "N(z)", f"(1 - T_0)*V_{k} - T_1*U_{k} + (1 - T_2)*A_{k} - T_3*B_{k}"),
    )
    script.step(
        "The same coefficient on the left is the cumulant of $Y$. On the right, all four "
        "constants cancel in the sum.",
        "Y",
        cumulant("Y", "psi_prime(z)/(q - psi(z))", f"V_{k} + A_{k}"),
        f"kappa_{k}(Y) = kappa_{k}(S) + kappa_{k}(I)",
        values={f"kappa_{k}(Y)": left},
    )
    setting = (
        "Let $Y$ be the value of $X$ at the killing time, and $S$ and $I$ its supremum and infimum "
        "until then. For the Laplace exponent $ψ$, their moment generating functions (mgfs) are "
        "$q/(q − ψ)$ and its factors $φ_q^+$ and $φ_q^−$. So their cumulants $κ_k$ should obey "
        "$κ_k(Y) = κ_k(S) + κ_k(I)$. We compute each side on its own."
    )
    conclusion = (
        "Changing the sign of a variable multiplies its $k$-th cumulant by $(−1)^k$. So "
        f"$κ_{{{k}}}(Y) = κ_{{{k}}}(S) {'−' if k % 2 else '+'} κ_{{{k}}}(−I)$."
    )
    return script.finish(f"The cumulant identity at order {k}", setting, conclusion)


def _recall(script: Script) -> None:
    shape_exponent(script, source=premises.FACTOR)
    recall_splitting(script)
    script.premise(
        r"With an angle $w$ for $z$, where $0 < \mathrm{Re}\, w < π$, it shows that",
        premises.ANGLE,
        *premises.UNDER_THE_ROOT,
        "q = q_0 + D*cos(v)",
        "phi_plus(z) = G(w_0)/G(w)",
        "phi_minus(z) = G_hat(w_0)/G_hat(w)",
        positive=["sin(w)"],
        source=premises.FACTOR,
    )
    script.premise(
        r"The derivation of the case writes $κ(q − ψ) = \sqrt{p} − r$, with these polynomials.",
        "kappa = 1/(delta*gamma)",
        "p(z) = (alpha^2 - (beta + z)^2)/gamma^2",
        premises.LINE,
        "Q(z) = p(z) - r(z)^2",
        source=premises.CASE,
    )


def _generating_functions(script: Script) -> None:
    script.step(
        "Cumulants come from the series of the logarithmic derivative of an mgf. For $Y$ that is "
        r"$−(\sqrt{p} − r)′/(\sqrt{p} − r)$. Multiply above and below by $\sqrt{p} + r$: it splits "
        "into a rational part $V$, and a part $A$ with the square root.",
        "V(z) = -Q_prime(z)/(2*Q(z))",
        "A(z) = (r_prime(z)*p(z) - r(z)*p_prime(z)/2)/(Q(z)*sqrt(p(z)))",
        "sqrt(p(z)) = alpha*sin(w)/gamma",
        "psi_prime(z)/(q - psi(z)) = V(z) + A(z)",
    )
    script.step(
        r"The logarithmic derivative $ℓ$ of $Λ$ is elementary: use $K′(y) = (y/2) \cot(y/2)$ "
        "twice, and bring the cotangents to one denominator. That of $φ_q^+$, which we call $M$, "
        r"follows by the chain rule, as $z$ has the derivative $α \sin w$ in $w$.",
        "ell(y) = Lambda_prime(y)/Lambda(y) = (chi*sin(y) - y*sin(chi))/(2*pi*(cos(chi) - cos(y)))",
        "M(z) = Derivative(log(phi_plus(z)), z) = -(ell(w - v) + ell(w + v))/(alpha*sin(w))",
    )
    script.step(
        "The common denominator of the two values of $ℓ$ is a multiple of $Q$. Above it, collect "
        "the terms with the factor $χ$, with $v$ and with $w$.",
        "(cos(chi) - cos(w - v))*(cos(chi) - cos(w + v)) = -Q(z)/(kappa*D)^2",
        "U(z) = kappa/Q(z)",
        "M(z) = (chi*V(z) + v*D*sin(v)*U(z)/gamma + w*A(z))/pi",
    )
    script.step(
        r"Split $w$ into $w_0$ and $w − w_0$, which is the integral of $1/(γ\sqrt{p})$ from 0 to "
        "$z$. Then the series of $V$, $U$, $A$ and $B$ have algebraic coefficients, and four "
        "constants hold the rest.",
        *premises.CONSTANTS,
        "B(z) = gamma*(w - w_0)*A(z)",
        "M(z) = T_0*V(z) + T_1*U(z) + T_2*A(z) + T_3*B(z)",
        values={f"T_{i}": x for i, x in enumerate(moments.constants(script.roots))},
    )
    script.step(
        "The other factor has $π − χ$ and $π − w$ in place of $χ$ and $w$. For its logarithmic "
        "derivative $N$, the same steps give",
        "ell_hat(y) = Lambda_hat_prime(y)/Lambda_hat(y)"
        " = (y*sin(chi) - (pi - chi)*sin(y))/(2*pi*(cos(chi) + cos(y)))",
        "N(z) = Derivative(log(phi_minus(z)), z)"
        " = (ell_hat(pi - w - v) + ell_hat(pi - w + v))/(alpha*sin(w))"
        " = ((pi - chi)*V(z) - v*D*sin(v)*U(z)/gamma + (pi - w)*A(z))/pi"
        " = (1 - T_0)*V(z) - T_1*U(z) + (1 - T_2)*A(z) - T_3*B(z)",
    )
