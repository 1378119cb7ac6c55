"""From the Hankel system to the Padé approximant, and from that to the approximating law."""

from sympy import Add, Determinant, Function, ImmutableMatrix, MatMul, Mul

from nigwh_sym.algebra.printing import brief
from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant, polynomial
from nigwh_sym.derivations.moments import read_derived_order
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.derivations.scope import Name
from nigwh_sym.derivations.script import Script, law_name
from nigwh_sym.errors import InputError

_MOST_CRAMER_TERMS = 2


def hankel(approximant: Approximant) -> Derivation:
    """The series, the Hankel system, the Padé approximant, its poles and its residues."""
    if not isinstance(approximant, Approximant):
        raise InputError(
            f"approximant = {brief(approximant)} is no approximant. Give "
            "law.exponential_mixture(n) or law.gamma_convolution(n)."
        )
    law, n, offset = approximant.law, read_derived_order(approximant.n, "n"), approximant.offset
    is_mixture = isinstance(approximant, ExponentialMixture)
    script = Script.of_law(law)
    step, z, system = script.step, script.z, approximant.hankel

    c = [Name(f"c_{k}") for k in range(2 * n + offset)]
    step(
        "The Taylor coefficients of the mgf are the moments $μ_k$ of the law, over $k!$."
        if is_mixture
        else "The Taylor coefficients of the cgf's derivative are the moments of $τ$.",
        c,
        [approximant.coefficient(k) for k in range(len(c))],
    )
    matrix = ImmutableMatrix([c[offset + i :][:n] for i in range(n)])
    right = ImmutableMatrix([-x for x in c[offset + n :]])
    step("They fill a Hankel matrix.", Name("H"), matrix, system.matrix, substitute=False)
    b, a = approximant.below, approximant.above
    step(
        f"The series times a denominator of degree {n}, with coefficients 1 and $b_j$, has no "
        f"terms of orders {n + offset} to {len(c) - 1} exactly if this system holds.",
        MatMul(matrix, system.unknowns),
        right,
        system.rhs,
    )
    solved = b[1:]
    if n <= _MOST_CRAMER_TERMS:
        columns = (
            [right if i == n - j else matrix[:, i] for i in range(n)] for j in range(1, n + 1)
        )
        replaced = (ImmutableMatrix.hstack(*column) for column in columns)
        solved = [Determinant(x).doit() / Determinant(matrix).doit() for x in replaced]
    step(
        "The matrix is positive definite, so the system has one solution.",
        b[1:],
        solved,
        b[1:],
        source="Stieltjes's theorem",
        substitute=False,
    )
    step(
        "The terms of lower order make up the numerator.",
        [Name("a_0"), *a[1:]],
        [Add(*(b[j] * c[k - j] for j in range(k + 1))) for k in range(len(a))],
        a,
        substitute=False,
    )
    above, below, slope = Function(f"P_{len(a) - 1}"), Function(f"Q_{n}"), Function(f"Q'_{n}")
    step(
        f"The $[{len(a) - 1}/{n}]$ Padé approximant is the quotient of the first two of these.",
        [above(z), below(z), slope(z)],
        [polynomial(a, z), polynomial(b, z), polynomial(b, z).diff(z)],
    )
    rates, residues = approximant.rates, approximant.residues
    step("The rates are the zeros of the denominator, in ascending order.", rates, rates)
    step(
        "They are positive and distinct, and they are all of its zeros.",
        below(z),
        Mul(*(1 - z / rate for rate in rates)),
    )
    step(
        f"The residue at each rate gives its {'weight' if is_mixture else 'shape'}.",
        residues,
        [-above(x) / (slope(x) * (x if is_mixture else 1)) for x in rates],
        residues,
        substitute=False,
    )
    if isinstance(approximant, ExponentialMixture):
        if offset:
            reason = "The value at infinity is the mass at zero."
            step(reason, approximant.atom, a[-1] / b[-1], approximant.atom)
        fractions = approximant.mgf_definition(z)
        reason = "In partial fractions, the approximant is the mgf of a mixture of exponentials."
    else:
        fractions = approximant.cgf_slope(z)
        reason = "In partial fractions, the approximant is the slope of a sum of gamma cgfs."
    step(reason, above(z) / below(z), fractions)
    if not is_mixture:
        mgf = approximant.mgf(z)
        step("Integrating from 0 and exponentiating gives the mgf.", mgf, mgf.definition)
    return script.finish(
        f"The {'exponential mixture' if is_mixture else 'gamma convolution'} with $n = {n}$ for "
        f"{law_name(law)}",
        f"It has the law's moments and cumulants up to order {approximant.matched_order}.",
    )
