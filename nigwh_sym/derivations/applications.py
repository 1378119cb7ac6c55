"""Ruin, and the perpetual options."""

from sympy import S

from nigwh_sym.applications.options import PerpetualCall, PerpetualOption
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.derivations.calculus import Antiderivative
from nigwh_sym.derivations.mixing import mixed, mixture
from nigwh_sym.derivations.premises import clock_exponent, require, shape_exponent
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.process import radicand
from nigwh_sym.theory.tails import TailConstant
from nigwh_sym.theory.wiener_hopf import roots_at

_CAPITAL = "A company has the capital $x + X_t$ at the time $t$, and is ruined if it falls below 0."
_STOCK = (
    "A stock has the price $s e^{X_t}$, where $s$ is the spot. The option may be exercised at any "
    "time, at the strike $K_0$. The rate of interest is $q$, so the discount $e^{−qt}$ is the "
    "probability that $X$ is still alive at the time $t$."
)
_MORDECKI = "Mordecki's theorem"


def ruin(problem: Ruin) -> Derivation:
    """The exact probability of ruin, its rate of decay and its leading term."""
    require("problem", problem, Ruin, "ruin problem", "Ruin(X)")
    title = "The probability of ruin"
    if problem.is_certain:
        return _certain_ruin(problem).finish(title, _CAPITAL, "Ruin is certain from every capital.")
    law = problem.law
    script = Script.of_law(law)
    mixture(script, law, "the probability of ruin")
    leading = {"Psi_0(x)": problem.asymptotic(script.read("x"))}
    if law.roots.near_sign > 0:
        script.step(
            "As $n$ has a mass of at most 1, the integral is at most $e^{−ρx}$, and $ρ > ζ$. So "
            "for a large $x$ only the first term counts. Call it $Ψ_0$.",
            "Psi_0(x) = C*exp(-zeta*x)",
            values=leading,
        )
        cramer = "Its rate of decay is $ζ$, and Cramér's constant is $C$"
    else:
        gamma, constant, decay = _next_to_the_cut(script)
        script.step(
            "By Watson's lemma, the leading term $Ψ_0$ of $Ψ$ comes from that power alone. Put "
            f"$u = ρ + y/x$: what is left is the integral over $y > 0$ of {gamma}.",
            f"C = {constant}",
            f"Psi_0(x) = C*exp(-rho*x)/{decay}",
            values={"C": TailConstant(law), **leading},
            source="Watson's lemma",
        )
        cramer = "Its rate of decay is $ρ$, and the power of $x$ makes Cramér's constant 0"
    setting = f"{_CAPITAL} That happens if $S$, the supremum of $−X$ over all time, exceeds $x$."
    conclusion = f"The probability of ruin $Ψ(x)$ is asymptotic to $Ψ_0(x)$. {cramer}."
    return script.finish(title, setting, conclusion)


def _certain_ruin(problem: Ruin) -> Script:
    script = Script(problem.process, roots := roots_at(problem.factorization))
    clock_exponent(script)
    reason = "The slope of $ψ$ at 0 is the mean of $X_1$, and it is not positive."
    script.step(reason, "psi_prime(0) = theta + mu", sign=roots.drift_sign)
    script.step(
        "Such a process falls below every level: by the law of large numbers if the mean is "
        "negative, and by the theorem of Chung and Fuchs if it is 0. So the probability of ruin is",
        "Psi(x) = 1",
        values={"Psi(x)": problem.probability(script.variable("x", S.One))},
        source="the theorem of Chung and Fuchs",
    )
    return script


def _next_to_the_cut(script: Script) -> tuple[str, str, str]:
    """Derive how n starts. It returns the gamma integral, the constant, and the power of x."""
    reason = (
        "For a large $x$ only the rates next to $ρ$ count. There $h^2$ is about $2α(u − ρ)$, and "
        "$q − μu − δγ$ "
    )
    if script.roots.near_sign < 0:
        script.step(
            reason + r"tends to $q − ψ(ρ)$. So $n$ starts like $n_0 \sqrt{u − ρ}$.",
            "n_0 = Limit(n(u)/sqrt(u - rho), u, rho)"
            " = delta*sqrt(2*alpha)*H(rho)/(pi*rho*(q - psi(rho))^2)",
        )
        return r"$\sqrt{y} \, e^{−y}$, which is $\sqrt{π}/2$", "n_0*sqrt(pi)/2", "(x*sqrt(x))"
    script.step(
        reason + r"vanishes faster than $h$. So $n$ starts like $n_0/\sqrt{u − ρ}$.",
        "n_0 = Limit(n(u)*sqrt(u - rho), u, rho) = H(rho)/(pi*rho*delta*sqrt(2*alpha))",
    )
    return r"$e^{−y}/\sqrt{y}$, which is $\sqrt{π}$", "n_0*sqrt(pi)", "sqrt(x)"


def perpetual(option: PerpetualOption) -> Derivation:
    """The exercise boundary of a perpetual put or call, and its value before that."""
    require("option", option, PerpetualOption, "option", "a PerpetualPut or a PerpetualCall")
    is_call = isinstance(option, PerpetualCall)
    title = f"The perpetual {'call' if is_call else 'put'}"
    if not option.is_ever_exercised:
        conclusion = "The call is never exercised, and is worth the spot."
        return _never_exercised(option).finish(title, _STOCK, conclusion)

    law = option.law
    script = Script.of_law(law, K_0=option.strike)
    gap = option.rate - unfold(option.process.laplace_exponent(1)) if is_call else S.One
    if gap.free_symbols:
        script.assume("$ψ(1) < q$", radicand(option.process, S.One), gap)
    mixture(script, law, "the probability that $S$ exceeds $x$")
    _exercise(script, option, is_call)
    setting = (
        f"{_STOCK} Let $S$ be the supremum of ${'X' if is_call else '−X'}$ until it is killed."
    )
    conclusion = (
        f"The option is worth $V(s)$ {'below' if is_call else 'above'} the boundary $s^*$, and its "
        "payoff on the other side."
    )
    return script.finish(title, setting, conclusion)


def _exercise(script: Script, option: PerpetualOption, is_call: bool) -> None:
    side = 1 if is_call else -1
    gain, shown = (
        ("exp(x - k) - 1", "e^{S − k} − 1") if is_call else ("1 - exp(k - x)", "1 − e^{k − S}")
    )
    pole = "u - 1" if is_call else "u + 1"
    antiderivative = f"{side}*(exp(-u*x) - u*exp({side}*(x - k) - u*x)/({pole}))"
    script.step(
        f"We shall need the mean of ${shown}$ over the event $S > k$, for a distance $k > 0$. For "
        "an exponential law of rate $u$ it is elementary."
        + " All rates exceed 1, since $ψ(1) < q$."
        * is_call,
        (
            f"g(u) = Integral(({gain})*u*exp(-u*x), x, k, oo) = exp(-u*k)/({pole})",
            Antiderivative(script.read(antiderivative)),
        ),
        positive=[pole],
    )
    spot = script.variable("s", option.boundary * S.Half**side)
    script.step(
        f"By {_MORDECKI} it is best to exercise when the price first "
        f"{'rises' if is_call else 'falls'} to a boundary $s^*$. Before that the option is worth "
        "$K_0$ times this mean, with $k$ the logarithmic distance to the boundary. Take the mean "
        "rate by rate, as for $Ψ$.",
        f"s_star = K_0*phi_plus({side})",
        f"k = log({'s_star/s' if is_call else 's/s_star'})",
        f"V(s) = K_0*({mixed(script, 'g({u})')})",
        values={"s_star": option.boundary, "V(s)": option.value(spot)},
        positive=["s", "s_star"],
        source=_MORDECKI,
    )
    term = f"({'s/s_star' if is_call else 's_star/s'})^{{u}}/({pole.replace('u', '{u}')})"
    script.step(
        "Put in $g$ and $k$, which turns each $e^{−uk}$ into a power of the spot.",
        f"V(s) = K_0*({mixed(script, term)})",
    )


def _never_exercised(option: PerpetualOption) -> Script:
    script = Script(option.process, roots_at(option.factorization), K_0=option.strike)
    shape_exponent(script)
    script.premise("Here the price grows as fast as money.", "q = psi(1)")
    script.step(
        "So the discounted price is a martingale: at each time $t$ its mean is the spot.",
        "s*exp(t*(psi(1) - q)) = s",
    )
    script.step(
        "Waiting thus costs nothing, while the strike is discounted away. By "
        f"{_MORDECKI} the value is",
        "V(s) = s",
        values={"V(s)": option.value(script.variable("s", S.One))},
        source=_MORDECKI,
    )
    return script
