"""Ruin, and the perpetual options."""

from sympy import Function, S, exp, log

from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import tidy
from nigwh_sym.applications.options import PerpetualOption
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.derivations.factor import C, against_mixing, constant_step, mixing_steps
from nigwh_sym.derivations.measure import against_thorin, atom_step
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.scope import Name
from nigwh_sym.derivations.script import Script, mu, psi, q, rho, theta, zeta
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.process import radicand
from nigwh_sym.theory.tails import TAIL_POWERS
from nigwh_sym.theory.wiener_hopf import roots_at

_SINGULARITIES = {
    -1: "A negative $r(ρ)$ is case A of $X$: the first singularity is the branch point $ρ$.",
    0: "A zero $r(ρ)$ is case C of $X$: the root $ζ$ has merged with the branch point $ρ$.",
    1: "A positive $r(ρ)$ is case B of $X$: the first singularity is the pole $ζ$.",
}
_STOPPING = "Mordecki's theorem"


def ruin(problem: Ruin) -> Derivation:
    """The exact probability of ruin, its rate of decay and its leading term."""
    if not isinstance(problem, Ruin):
        raise InputError(f"problem = {brief(problem)} is no ruin problem. Give Ruin(X).")
    title = "The probability of ruin"
    if problem.is_certain:
        script = Script(roots_at(problem.factorization), "The company's capital is $x + X_t$.")
        drift, x = problem.process.cumulant(1), script.variable("x")
        sign = script.roots.sign(drift)
        script.step("The process does not drift upwards.", theta + mu, theta + mu, drift, sign=sign)
        reason, source = "So its infimum is $−∞$.", "the theorem of Chung and Fuchs"
        script.step(reason, Function("Psi")(x), 1, problem.probability(x), source=source)
        return script.finish(title, "Ruin has the probability $Ψ(x) = 1$ from every capital $x$.")

    law = problem.law
    script = Script.of_law(law)
    roots, step = script.roots, script.step
    x, rate = script.variable("x", 1 / roots.radius, positive=True), Name("R")
    reason = "The mirror process drifts downwards, so its supremum is finite even for $q = 0$."
    step(reason, theta + mu, theta + mu, tidy(roots.theta + roots.mu), sign=-1)
    atom_step(script, _SINGULARITIES[roots.near_sign])
    step("It sets the rate of decay.", rate, zeta if roots.near_sign > 0 else rho, roots.radius)
    mixing_steps(script, law)
    step(
        "Ruin from the capital $x$ is the event that the supremum passes $x$.",
        problem.probability(x),
        against_mixing(script, exp(-script.u * x)),
        problem.probability(x),
        substitute=False,
    )
    if roots.near_sign <= 0:
        constant_step(script, law, "The density next to $ρ$ sets the constant of the tail.")
    step(
        "For a large $x$ only the smallest rates count, which leaves this leading term.",
        Function("Psi")(x),
        C * x ** TAIL_POWERS[roots.near_sign] * exp(-rate * x),
        problem.asymptotic(x),
        source="Watson's lemma",
        substitute=False,
    )
    cramer = "$C$" if roots.near_sign > 0 else "0, because of the power of $x$"
    return script.finish(
        title, f"The probability of ruin is asymptotic to $Ψ(x)$. Cramér's constant is {cramer}."
    )


def perpetual(option: PerpetualOption) -> Derivation:
    """The exercise boundary of a perpetual put or call, and its value before that."""
    if not isinstance(option, PerpetualOption):
        raise InputError(
            f"option = {brief(option)} is no option. Give a PerpetualPut or a PerpetualCall."
        )
    side, strike, value = option._a, Name("K_0"), Function("V")
    title = f"The perpetual {'call' if side > 0 else 'put'}"
    if not option.is_ever_exercised:
        script = Script(
            roots_at(option.factorization), "The price is $A e^{X_t}$ and the rate is $q$."
        )
        spot = script.variable("A", positive=True)
        script.step("The discounted price is a martingale.", psi(1), q, option.rate)
        reason = "So waiting costs nothing, and the strike is discounted away."
        script.step(reason, value(spot), spot, option.value(spot), source=_STOPPING)
        return script.finish(title, "The call is never exercised, and is worth the spot $A$.")

    law = option.law
    script = Script.of_law(law, option.strike)
    u, step, boundary, k = script.u, script.step, Name("A_star"), Function("k")
    spot = script.variable("A", option.boundary * S.Half**side, positive=True)
    script.give(strike, option.strike)
    if side > 0:
        gap = tidy(option.rate - unfold(option.process.laplace_exponent(1)))
        script.assume_positive(radicand(option.process, S.One))
        script.assume_positive(gap)
        step("The price grows more slowly than money.", q - psi(1), q - psi(1), gap, sign=1)
    step(
        f"The best time to exercise is when the price first {'rises' if side > 0 else 'falls'} to "
        f"the strike $K_0$ times the law's mgf at ${side}$, an integral against $τ$, whose "
        "density is $t$.",
        boundary,
        strike * exp(against_thorin(script, law, log(u / (u - side)))),
        option.boundary,
        source=_STOPPING,
        substitute=False,
    )
    step("From the spot $A$, it is this far away.", k(spot), side * log(boundary / spot))
    mixing_steps(script, law)
    step(
        "The value is the mean gain from the overshoot of that distance, which is elementary for "
        "each exponential law of the mixture.",
        value(spot),
        strike * against_mixing(script, exp(-u * k(spot)) / (u - side)),
        option.value(spot),
        source=_STOPPING,
        substitute=False,
    )
    step(
        "At the distance 0 the value meets the payoff.",
        strike * against_mixing(script, 1 / (u - side)),
        side * (boundary - strike),
        guarded(side * (option.boundary - option.strike)),
    )
    return script.finish(
        title,
        f"The option is worth $V(A)$ {'below' if side > 0 else 'above'} the boundary $A^*$, and "
        "its payoff on the other side.",
    )
