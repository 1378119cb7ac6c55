"""One derivation of each kind, and what is asked of all of them."""

from functools import cache

from reference import PAPER, SIGNED, factorization, law_of

from nigwh_sym import NIG, Horizon, PerpetualCall, Ruin, derive
from nigwh_sym.documents import formula_text

STOCK = NIG(theta=-1, sigma=1, kappa="187/64", mu=-4)
FITTED = NIG.from_alpha_beta("12.3407", "-5.8831", "0.7543").risk_neutral("0.0367")
_BUILDERS = {
    "case": lambda: derive.case(factorization(SIGNED)),
    "measure": lambda: derive.thorin_measure(law_of(SIGNED)),
    "moment": lambda: derive.thorin_moment(law_of("complex roots"), 2),
    "identity": lambda: derive.cumulant_identity(factorization(PAPER), 2),
    "hankel": lambda: derive.hankel(law_of(PAPER).gamma_convolution(2)),
    "factor": lambda: derive.factor(law_of(PAPER)),
    "ruin": lambda: derive.ruin(Ruin(NIG(theta=-1, sigma=2, kappa=1, mu="3/2"))),
    "call": lambda: derive.perpetual(PerpetualCall(STOCK, rate=1, strike=100)),
    "horizon": lambda: derive.horizon(Horizon(STOCK, 2)),
}
EXAMPLES = {kind: cache(build) for kind, build in _BUILDERS.items()}


def assert_holds(derivation, *also):
    check = derivation.check()
    assert check and set(check.statuses) <= {"proved", "definition", "cited theorem", *also}, str(
        check
    )
    assert len(check.statuses) == len(derivation.steps)
    assert check.statuses.count("cited theorem") <= 2
    return check


def _last(derivation, name):
    """The last equation with this left side."""
    steps = (*derivation.premises, *derivation.steps)
    return [x for step in steps for x in step.equations if formula_text(x[0]) == name][-1]


def formula_of(derivation, name):
    return _last(derivation, name)[1]


def result_of(derivation, name):
    return _last(derivation, name)[3]
