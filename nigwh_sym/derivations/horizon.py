"""From the exponential time to a fixed one: two inversions, and the lattice that sums them."""

from sympy import S

from nigwh_sym.derivations import premises
from nigwh_sym.derivations.calculus import Antiderivative
from nigwh_sym.derivations.premises import law_name, shape_exponent, special_values
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.extrema import Horizon, RunningExtremum
from nigwh_sym.theory.roots import roots_of


def horizon(law: Horizon | RunningExtremum) -> Derivation:
    """The tail of an extremum up to a fixed time. A `Horizon` stands for its supremum."""
    law = law.supremum if isinstance(law, Horizon) else law
    advice = "Horizon(X, T), or its supremum or neg_infimum"
    premises.require("law", law, RunningExtremum, "extremum up to a fixed time", advice)
    if law.time == 0:
        raise InputError("At T = 0 there is nothing to invert. Give T > 0.", argument="T")
    roots = roots_of(law.process if law.side > 0 else law.process.mirror, S.One)
    script = Script(law.process, roots, is_killed=False, T=law.time)
    _recall(script, law.side)
    _inversions(script, law)
    _lattice(script)
    setting = (
        "Fix a level $x > 0$, and let $Ψ(t)$ be the probability that "
        f"${'X' if law.side > 0 else '−X'}$ has passed it by the time $t$. We want $Ψ(T)$. What we "
        "know in closed form is $φ_q^+(z) = E[e^{zS}]$, for its supremum $S$ up to an "
        "independent exponential time of any rate $q$."
    )
    conclusion = (
        "So with $N$ points on each line, the $N^2$ terms of the sum take only about $6N$ values "
        "of $Λ$. The error of the rule falls geometrically with $1/h$, since the integrand is "
        "analytic beside both lines."
    )
    return script.finish(f"{law_name(law).capitalize()} up to a fixed time", setting, conclusion)


def _recall(script: Script, side: int) -> None:
    chi, v, origin = premises.ANGLES
    shape_exponent(script, side, premises.FACTOR)
    script.premise(
        "The derivation of the factors uses these constants and functions,",
        *premises.WAVE,
        chi,
        origin,
        premises.COTANGENT,
        premises.SPLIT[0],
        values=special_values(script),
        source=premises.FACTOR,
    )
    script.premise(
        r"and an angle $w$ for $z$ and $v$ for $q$, with real parts between 0 and $π$. Its formula "
        "is analytic in $v$, so it holds for a complex $q$ too.",
        "q",
        premises.ANGLE,
        v,
        premises.FACTORS[0],
        source=premises.FACTOR,
    )


def _inversions(script: Script, law: RunningExtremum) -> None:
    script.step(
        "The exponential time has the density $qe^{−qt}$. So the probability $F(x)$ that $S$ "
        "exceeds $x$ is $q$ times the Laplace transform of $Ψ$.",
        "Psi(t)",
        "F(x) = Integral(q*exp(-q*t)*Psi(t), t, 0, oo)",
    )
    script.step(
        "In turn $F$ has a transform in the level. Put $y = S$ in the next line and take the mean: "
        "the integral of $e^{zx} F(x)$ over $x > 0$ is $(φ_q^+(z) − 1)/z$.",
        (
            "Integral(exp(z*x), x, 0, y) = (exp(z*y) - 1)/z",
            Antiderivative(script.read("exp(z*x)/z")),
        ),
    )
    script.step(
        "Bromwich's integral inverts both transforms, along vertical lines. That of $z$ passes "
        "through a point $c_z$ between 0 and the first singularity of $φ_q^+$, so for $x > 0$ the "
        "term $−1/z$ adds nothing. That of $q$ passes through a point $c_q > 0$.",
        "c_z",
        "c_q",
        "F(x) = Integral(exp(-z*x)*phi_plus(z)/z, z, c_z - i*oo, c_z + i*oo)/(2*pi*i)",
        "Psi(T) = Integral(exp(q*T)*F(x)/q, q, c_q - i*oo, c_q + i*oo)/(2*pi*i)",
        values={"Psi(T)": law.sf(script.variable("x", S.One))},
        source="Bromwich's integral",
    )


def _lattice(script: Script) -> None:
    script.step(
        "On those lines the exponentials only oscillate. So pass to the angles, and gather the "
        "integrand and the two derivatives in a function $Φ$. Step 6 explains its minus sign.",
        "z = -beta - alpha*cos(w)",
        "q = q_0 + D*cos(v)",
        "Phi(w, v) = -exp(q*T - z*x)*phi_plus(z)*Derivative(z, w)*Derivative(q, v)/(q*z)"
        " = alpha*D*exp(q*T - z*x)*phi_plus(z)*sin(w)*sin(v)/(q*z)",
    )
    script.step(
        "A vertical line of angles is a hyperbola of $z$ or $q$. Take the lines $w = a + is$ and "
        "$v = b + iu$, with $a$ and $b$ between $π/2$ and $π$, where the cosine is negative. Then "
        r"$\mathrm{Re}\, z$ rises and $\mathrm{Re}\, q$ falls like a $\cosh$, so $e^{qT − zx}$ "
        "decays doubly exponentially.",
        "a",
        "b",
        "cos(a + i*s) = cos(a)*cosh(s) - i*sin(a)*sinh(s)",
    )
    script.step(
        "The first zero of $Λ$ is $2π − χ$, so keep $a + b$ below that. Then $φ_q^+$ has no pole "
        "on the way, and by Cauchy's theorem the lines of step 3 may be bent into these "
        "hyperbolas. If one of them crosses $z = 0$ "
        "or $q = 0$, it leaves a residue; $R$ is their sum. Each line gives a factor "
        "$i$, and the minus in $Φ$ is there because $q$ runs downwards as $u$ grows.",
        "R",
        "Psi(T) = R + Integral(Integral(Phi(a + i*s, b + i*u), s, -oo, oo), u, -oo, oo)/(4*pi^2)",
        source="Cauchy's theorem",
    )
    script.step(
        "The trapezoid rule, with one step $h$ for both lines, sums $h^2 Φ$ over $s = jh$ and "
        "$u = kh$ for whole numbers $j$ and $k$. The arguments of $Λ$ then depend only on $j + k$ "
        "or $j − k$.",
        "h",
        "(a + i*j*h) + (b + i*k*h) = a + b + i*(j + k)*h",
        "(a + i*j*h) - (b + i*k*h) = a - b + i*(j - k)*h",
    )
