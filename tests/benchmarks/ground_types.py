"""Our results with python-flint as SymPy's ground types, against those with gmpy2's."""

import json
import os
import subprocess
import sys
from pathlib import Path

import sympy
from sympy.external.gmpy import GROUND_TYPES

from nigwh_sym import evaluate, prove, verify_cumulants

from . import ours
from .page import row, table
from .sets import SETS, factorization


def _results(parameters):
    wh = factorization(parameters)
    law, by_paper = wh.supremum, wh.supremum.thorin.moment(3, method="partial_fractions")
    return {
        "case and roots": [wh.case.value, wh.zeta, wh.zeta_hat, wh.process.rho],
        "closed forms of m₁ to m₆": ours.closed_forms(parameters, 6),
        "m₃ by the paper's route": [by_paper.doit(), evaluate(by_paper, 50)],
        "cumulants of X": [wh.cumulant(k) for k in range(1, 9)],
        "the Hankel system": law.exponential_mixture(2).hankel.matrix.doit(),
        "the factor": [wh.plus(-1).doit(), evaluate([wh.plus(-1), wh.minus(sympy.I)], 100)],
        "moments to order 100": ours.thorin_moments(parameters, 100),
        "rates and weights": ours.mixture(parameters, 20),
        "the cdf": ours.cdf(parameters, 5),
        "proofs": [
            verify_cumulants(wh, 20).verdict,
            verify_cumulants(wh).verdict,
            prove(by_paper, law.thorin.moment(3)).verdict,
        ],
    }


def _all_results():
    results = {name: _results(parameters) for name, parameters in SETS.items()}
    symbolic = factorization(ours.SYMBOLS)
    results["five free symbols"] = {
        "closed forms of m₁ to m₃": ours.closed_forms(ours.SYMBOLS, 3),
        "cumulants of X": [symbolic.cumulant(k) for k in (1, 2, 3)],
        "proofs": [verify_cumulants(symbolic, order).verdict for order in (3, None)],
    }
    return {name: {k: sympy.srepr(v) for k, v in found.items()} for name, found in results.items()}


def _under(types):
    """SymPy chooses its ground types on import, so each kind takes an interpreter of its own."""
    child = subprocess.run(
        [sys.executable, "-m", __spec__.name],
        env=os.environ | {"SYMPY_GROUND_TYPES": types},
        cwd=Path(__file__).parents[2],
        stdout=subprocess.PIPE,
        check=True,
    )
    used, results = json.loads(child.stdout)
    if used != types:
        raise RuntimeError(f"SymPy took the ground types {used} in place of {types}.")
    return results


def ground_types(_options):
    """With and without python-flint as SymPy's ground types"""
    with_flint, without = _under("flint"), _under("gmpy")
    table("set", "groups of exact forms and digits", "identical")
    differ = False
    for name, results in with_flint.items():
        others = [key for key, value in results.items() if value != without[name][key]]
        row(name, len(results), f"**no**: {', '.join(others)}" if others else "yes")
        differ |= bool(others)
    if differ:
        raise ArithmeticError("The results depend on SymPy's ground types.")


if __name__ == "__main__":
    json.dump([GROUND_TYPES, _all_results()], sys.stdout)
