"""Why an approximant has the moments of its law: Q·C − P vanishes to the order of the system."""

from sympy import Add, Expr

from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.quantities.evaluation import are_nonzero


def residual(approximant: Approximant, k: int) -> Expr:
    """The coefficient of zᵏ in Q(z)·C(z), where C is the law's series."""
    b = approximant.below[: k + 1]
    return Add(*(b_j * approximant.coefficient(k - j) for j, b_j in enumerate(b)))


def pade_conditions(approximant: Approximant) -> bool:
    """Whether each coefficient of Q·C − P is zero by P's definition, or is a row of the system.

    Both are identities of polynomials in the b_j and c_k, which SymPy's own arithmetic settles.
    The system has a solution: for numbers, the balls around b_j show that; for symbols, it is
    Stieltjes's theorem on the Hankel matrix of a positive measure with infinite support.
    """
    system, a = approximant.hankel, approximant.above
    defined = [a[0], *(a_k.definition for a_k in a[1:])]
    if any(residual(approximant, k) != a_k for k, a_k in enumerate(defined)):
        return False
    unknowns = list(system.unknowns)
    for i, (row, rhs) in enumerate(zip(system.matrix.tolist(), system.rhs, strict=True)):
        equation = Add(*(c * b for c, b in zip(row, unknowns, strict=True)), -rhs)
        if residual(approximant, len(a) + i) != equation:
            return False
    return are_nonzero(unknowns[:1])
