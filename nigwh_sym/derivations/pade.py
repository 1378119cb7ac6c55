"""From the Hankel system to the Padé approximant, and from that to the approximating law."""

from collections.abc import Sequence

from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.derivations.calculus import Anchor, Antiderivative
from nigwh_sym.derivations.moments import read_derived_order
from nigwh_sym.derivations.premises import extremum, law_name, require
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.script import Script, power, summed, times


def hankel(approximant: Approximant) -> Derivation:
    """The series, the Hankel system, the Padé approximant, its poles and its residues."""
    advice = "law.exponential_mixture(n) or law.gamma_convolution(n)"
    require("approximant", approximant, Approximant, "approximant", advice)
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
        function, kind = "its moment generating function (mgf) $E[e^{zS}]$", "exponential mixture"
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
        function = r"the derivative of its cumulant generating function (cgf) $\log E[e^{zS}]$"
        kind = "gamma convolution"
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
        meaning = (
            "$c_k = E[S^k]/k!$, which follow from the cumulants of $S$. As $S$ is exponential with "
            "a random rate $u$, $c_k$ is also the integral of $u^{−k}$ against a positive measure, "
            "the law of that rate"
        )
    else:
        meaning = (
            "$c_k$, the cumulant of order $k + 1$ over $k!$. That is the integral of $u^{−k − 1}$ "
            "against the Thorin measure of $S$, which is positive here"
        )
    script.step(
        f"Let $g$ be the start of its Taylor series, with the coefficients {meaning}.",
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
        "Setting those to zero gives a linear system for the $b_j$, with a Hankel matrix. By "
        "Stieltjes's theorem it has one solution: the quadratic form of the matrix is the "
        "integral of a square against that measure, and so is positive.",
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
    is_mixture, rate, residue = isinstance(approximant, ExponentialMixture), rates[0], residues[0]
    pairs = zip(rates, residues, strict=True)
    fractions = [f"{times(y, x if is_mixture else 1)}/({x} - z)" for x, y in pairs]
    if isinstance(approximant, ExponentialMixture) and approximant.offset:
        values["omega_0"] = approximant.atom
        fractions.append("omega_0")
    factors = [f"(1 - z/{x})" for x in rates]
    poles, coefficients = "ηω" if is_mixture else "βα"
    script.step(
        "The quotient is called a Padé approximant. Its partial fractions replace the measure by "
        f"{approximant.n} point{'s' * (approximant.n > 1)} with the same first moments, as Gauss "
        f"quadrature does. So its poles ${poles}_i$ are positive and distinct, and the "
        f"coefficients ${coefficients}_i$ are positive.",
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
        "To find the first coefficient, let $R_1$ be the denominator without its first factor, "
        "and multiply the partial fractions by the denominator.",
        f"R_1(z) = {times(*factors[1:])}",
        f"{below}(z) = {factors[0]}*R_1(z)",
        f"{above}(z) = R_1(z)*({summed([top, *rest])})",
    )
    script.step(
        f"At $z = {poles}_1$ only one term is left, and the product rule gives $R_1$ there. Any "
        "other coefficient follows in the same way.",
        f"{rate}*{below}_prime({rate}) = -R_1({rate})",
        f"{residue} = {times(scale, f'{above}({rate})')}/R_1({rate}) = -{above}({rate})/({slope})",
    )
