"""From the Hankel system to the Padé approximant, and from that to the approximating law."""

from collections.abc import Sequence

from nigwh_sym.algebra.printing import brief
from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.derivations.calculus import Anchor, Antiderivative
from nigwh_sym.derivations.moments import read_derived_order
from nigwh_sym.derivations.premises import extremum, law_name
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script, power, summed, times
from nigwh_sym.errors import InputError


def hankel(approximant: Approximant) -> Derivation:
    """The series, the Hankel system, the Padé approximant, its poles and its residues."""
    if not isinstance(approximant, Approximant):
        raise InputError(
            f"approximant = {brief(approximant)} is no approximant. Give "
            "law.exponential_mixture(n) or law.gamma_convolution(n).",
            argument="approximant",
        )
    law, n = approximant.law, read_derived_order(approximant.n, "n")
    script, is_mixture = Script.of_law(law), isinstance(approximant, ExponentialMixture)
    above, below = f"P_{n - 1 + approximant.offset}", f"Q_{n}"
    _system(script, approximant, above, below)
    _partial_fractions(script, approximant, above, below)
    if is_mixture:
        script.step(
            "Each fraction is the mgf of an exponential law: for a rate $u > z$,",
            (
                "Integral(u*exp((z - u)*x), x, 0, oo) = u/(u - z)",
                Antiderivative(script.read("u*exp((z - u)*x)/(z - u)")),
            ),
            positive=["u - z"],
        )
        function, kind = "its mgf $E[e^{zS}]$", "exponential mixture"
        outcome = "the mgf of a mixture of exponential laws, with the rates $η_i$ and the weights "
        outcome += "$ω_i$" + ", and the mass $ω_0$ at zero" * approximant.offset
    else:
        script.step(
            "Each fraction integrates to the cgf of a gamma law: for a rate $u > z$,",
            (
                "Integral(1/(u - t), t, 0, z) = -log(1 - z/u)",
                Anchor(script.read("z"), script.read("0")),
            ),
        )
        function, kind = r"the derivative of its cgf $\log E[e^{zS}]$", "gamma convolution"
        outcome = "the derivative of the cgf of a sum of independent gamma variables, with the "
        outcome += "rates $β_i$ and the shapes $α_i$"
    return script.finish(
        f"The {kind} with $n = {n}$ for {law_name(law)}",
        f"{extremum(law)} We approximate {function} by a rational function, and read a law off it.",
        f"So the approximant is {outcome}. That law has the moments and cumulants of $S$ up to "
        f"order {approximant.matched_order}.",
    )


def _polynomial(coefficients: Sequence[str]) -> str:
    return summed(times(x, power("z", k)) for k, x in enumerate(coefficients))


def _system(script: Script, approximant: Approximant, above: str, below: str) -> None:
    n, offset = approximant.n, approximant.offset
    c = [f"c_{k}" for k in range(2 * n + offset)]
    b = ["1", *(f"b_{j}" for j in range(1, n + 1))]
    a = [f"a_{k}" for k in range(n + offset)]

    def product(k: int) -> str:
        return summed(times(b[j], c[k - j]) for j in range(min(k, n) + 1))

    if isinstance(approximant, ExponentialMixture):
        meaning, measure = (
            "$E[S^k]/k!$",
            "the law of the random rate $u$ at which $S$ is exponential",
        )
        moments = "u^{−k}"
    else:
        meaning, measure = "the cumulant of order $k + 1$, over $k!$", "the Thorin measure of $S$"
        moments = "u^{−k − 1}"
    script.step(
        f"The Taylor series of that function starts with $g$, where $c_k$ is {meaning}. This is "
        f"the integral of ${moments}$ against a positive measure: {measure}.",
        *c,
        f"g(z) = {_polynomial(c)}",
        values={x: approximant.coefficient(k) for k, x in enumerate(c)},
    )
    orders, top, bottom = range(len(a), len(c)), f"P_{{{len(a) - 1}}}", f"Q_{{{n}}}"
    script.step(
        f"We want a quotient ${top}/{bottom}$ of polynomials, of these degrees, whose series "
        f"starts in the same way. Then ${bottom} g$ must agree with ${top}$ up to order "
        f"{orders[-1]}, so it has no term of order "
        + (f"{orders[0]} {'or' if n == 2 else 'to'} {orders[-1]}" if n > 1 else f"{orders[0]}")
        + ". Write $[z^k]$ for the coefficient of $z^k$.",
        *b[1:],
        f"{below}(z) = {_polynomial(b)}",
        *(
            f"Coefficient({below}(z)*g(z), z, {k}) = {product(k)}"
            for k in (orders if n <= 3 else (orders[0], orders[-1]))
        ),
        values=dict(zip(b[1:], approximant.below[1:], strict=True)),
    )
    matrix = ", ".join(f"[{', '.join(c[offset + i :][:n])}]" for i in range(n))
    script.step(
        "Setting them to zero gives a linear system with a Hankel matrix. The $c_k$ are the "
        "moments of a positive measure, so by Stieltjes's theorem the matrix is positive "
        "definite, and there is one solution.",
        f"[{matrix}] @ [{', '.join(b[:0:-1])}] = [{', '.join(f'-{c[k]}' for k in orders)}]",
        source="Stieltjes's theorem",
    )
    script.step(
        f"The terms of ${bottom} g$ of lower order make up the numerator.",
        *(f"{x} = {product(k)}" for k, x in enumerate(a)),
        f"{above}(z) = {_polynomial(a)}",
        values=dict(zip(a, approximant.above, strict=True)),
    )


def _partial_fractions(script: Script, approximant: Approximant, above: str, below: str) -> None:
    indices = range(1, approximant.n + 1)
    rates = [f"{approximant.rate_stem}_{i}" for i in indices]
    residues = [f"{approximant.residue_stem}_{i}" for i in indices]
    values = dict(zip(rates + residues, approximant.rates + approximant.residues, strict=True))
    is_mixture, (rate, residue) = (
        isinstance(approximant, ExponentialMixture),
        (rates[0], residues[0]),
    )
    pairs = zip(rates, residues, strict=True)
    fractions = [f"{times(y, x if is_mixture else 1)}/({x} - z)" for x, y in pairs]
    if isinstance(approximant, ExponentialMixture) and approximant.offset:
        values["omega_0"] = approximant.atom
        fractions.append("omega_0")
    factors = [f"(1 - z/{x})" for x in rates]
    script.step(
        "This Padé approximant is the rule of Gauss quadrature for that measure. So the zeros of "
        "its denominator are positive and distinct, and its partial fractions have positive "
        "coefficients.",
        *values,
        f"{below}(z) = {times(*factors)}",
        f"{above}(z)/{below}(z) = {summed(fractions)}",
        values=values,
        source="Gauss quadrature",
    )
    top, scale = (residue, "1") if is_mixture else (f"{residue}/{rate}", rate)
    rest = [f"{factors[0]}*({summed(fractions[1:])})"] * (len(fractions) > 1)
    slope = times(rate if is_mixture else 1, f"{below}_prime({rate})")
    script.step(
        "To find the first of those coefficients, take the first factor out of the denominator, "
        "and multiply through.",
        f"R_1(z) = {times(*factors[1:])}",
        f"{below}(z) = {factors[0]}*R_1(z)",
        f"{above}(z) = R_1(z)*({summed([top, *rest])})",
    )
    script.step(
        "At the first zero only one term is left. The other coefficients follow in the same way.",
        f"{rate}*{below}_prime({rate}) = -R_1({rate})",
        f"{residue} = {times(scale, f'{above}({rate})')}/R_1({rate}) = -{above}({rate})/({slope})",
    )
