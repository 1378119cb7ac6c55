"""The check: no tampered step gets through, and no false equation is proved."""

from dataclasses import replace

import pytest
from derived import EXAMPLES
from reference import factorization
from sympy import Rational, Tuple

from nigwh_sym import derive
from nigwh_sym.derivations.calculus import Anchor, Antiderivative, proof
from nigwh_sym.derivations.facts import Facts
from nigwh_sym.derivations.notation import read

FIELDS = ["formula", "substitution", "result"]
QUICK = ("case", "hankel")


def spoiled(side):
    if isinstance(side, Tuple):
        return Tuple(*side[:-1], spoiled(side[-1]))
    return side * Rational(1_000_001, 1_000_000) if side != 0 else Rational(1, 1000)


def status_with(derivation, i, **changes):
    """The status of the i-th step after these changes."""
    steps = (*derivation.steps[:i], replace(derivation.steps[i], **changes))
    return replace(derivation, steps=steps).check().statuses[i]


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize(
    "kind", [x if x in QUICK else pytest.param(x, marks=pytest.mark.slow) for x in EXAMPLES]
)
def test_a_tampered_step_fails(kind, field):
    derivation = EXAMPLES[kind]()
    # Each third step, so that the three fields cover them all between them.
    for i in range(FIELDS.index(field), len(derivation.steps), 3):
        change = {field: spoiled(getattr(derivation.steps[i], field))}
        assert status_with(derivation, i, **change) == "failed", f"step {i + 1}"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tiny q", "gamma factors", "q kappa = 2, double root at zero"])
def test_each_coefficient_of_a_series_is_checked(name):
    derivation, error = derive.cumulant_identity(factorization(name), 2), Rational(1, 10**28)
    results = derivation.steps[5].result
    assert status_with(derivation, 5) == "definition"
    for i, x in enumerate(results):
        wrong = Tuple(*results[:i], x * (1 + error) if x != 0 else error, *results[i + 1 :])
        assert status_with(derivation, 5, result=wrong) == "failed"


def test_a_false_claim_fails_although_its_arithmetic_is_right():
    derivation = EXAMPLES["case"]()
    sides = {name: spoiled(getattr(derivation.steps[1], name)) for name in FIELDS}
    assert status_with(derivation, 1, **sides) == "failed"


def test_a_wrong_sign_a_wrong_given_value_and_a_missing_step_fail():
    derivation = EXAMPLES["case"]()
    assert status_with(derivation, len(derivation.steps) - 1, sign=1) == "failed"
    (name, value), *rest = derivation.given
    assert not replace(derivation, given=((name, value + 1), *rest)).check()
    assert "before it is defined" in str(replace(derivation, steps=derivation.steps[2:]).check())


def test_an_error_of_1e_500_in_an_exact_value_fails():
    derivation = EXAMPLES["case"]()
    first, *rest = derivation.steps[0].result
    assert status_with(derivation, 0, result=Tuple(first + Rational(1, 10**500), *rest)) == "failed"


def follows(claim, *known, positive=(), method=None):
    facts = Facts().assuming(*map(read, positive))
    for equation in known:
        sides = equation.replace(" := ", " = ").split(" = ")
        facts = facts.with_equation(*map(read, sides), is_definition=":=" in equation)
    return proof(facts, *map(read, claim.split(" = ")), method) is not None


ODD = "f(y) := Integral(cos(t^2), t, 0, y)"
DECAY = {"method": Antiderivative(read("-exp(-u*x)/u"))}
SQUARE = ("x := sqrt(u)", "u = x^2")


@pytest.mark.parametrize(
    ("true", "false", "known", "options"),
    [
        ("f(-y) = -f(y)", "f(-y) = 1 - f(y)", [ODD], {"method": Anchor(read("y"), read("0"))}),
        ("f_prime(y) = cos(y^2)", "f_prime_prime(y) = cos(y^2)", [ODD], {}),
        ("sqrt(x^2) = x", "sqrt(x^2) = -x", [], {"positive": ["x"]}),
        ("Derivative(a, y) = 2*y", "Derivative(a, y) = 0", ["a := y^2"], {}),
        ("Derivative(f(x), y) = x", "Derivative(f(x), y) = 0", ["f(x) := x*y"], {}),
        ("im(i*f(u)) = f(u)", "im(g(u)) = 0", [], {"positive": ["f(u)"]}),
        ("Limit(sin(x)/x, x, 0) = 1", "Limit(sin(x)/x^2, x, 0) = 1", [], {}),
        ("Limit(1/x, x, oo) = 0", "Limit(f(x)/x, x, oo) = 0", [], {}),
        ("Limit(atan(x), x, 0) = 0", "Limit(x*exp(1/x), x, 0) = 0", [], {}),
        ("Limit(x*a, x, 0) = 0", "Limit(x/(x + a), x, 0) = 0", ["a := 0"], {}),
        ("Coefficient((1 + z)^3, z, 2) = 3", "Coefficient(z*f(z), z, 1) = 0", [], {}),
        (
            "Integral(exp(-u*x), x, 0, oo) = 1/u",
            "Integral(exp(-u*x), x, 1, oo) = 1/u",
            [],
            {"positive": ["u"], **DECAY},
        ),
        (
            "Integral(exp(-u*x), x, 0, 1) = (1 - exp(-u))/u",
            "Integral(exp(-u*x), x, 0, oo) = 1/u",
            [],
            DECAY,
        ),
        (
            "Integral(f(u), u, 0, 4) = Integral(2*x*f(x^2), x, 0, 2)",
            "Integral(f(u), u, 0, 4) = Integral(2*x*f(x^2), x, 0, 4)",
            SQUARE,
            {},
        ),
        (
            "Integral(a*f(x), x, 0, 1) = a*Integral(f(x), x, 0, 1)",
            "Integral(x*f(x), x, 0, 1) = x*Integral(f(x), x, 0, 1)",
            [],
            {},
        ),
        (
            "g(x) = x*Integral(x, x, 0, 1)",
            "g(x) = Integral(x^2, x, 0, 1)",
            ["g(y) := y*Integral(x, x, 0, 1)"],
            {},
        ),
    ],
)
def test_a_true_equation_follows_and_its_false_neighbour_does_not(true, false, known, options):
    assert follows(true, *known, **options)
    assert not follows(false, *known, **options)
