"""Hidden state: threads, the global precisions, interrupts, and the size of the caches."""

import gc
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import _lru_cache_wrapper, cache
from inspect import CO_GENERATOR
from pathlib import Path

import gmpy2
import mpmath
import pytest
import sympy
from reference import PAPER, SETS, SIGNED, assert_digits, factorization, rational

import nigwh_sym
from nigwh_sym import (
    NIG,
    NIGError,
    WienerHopf,
    contour_moment,
    evaluate,
    prove,
    verify_cumulants,
)

PACKAGE = str(Path(nigwh_sym.__file__).parent)
SURDS = "paper: perpetual put, exact drift"


@cache
def caches():
    """Every `lru_cache` of the package, also those that are hidden in closures."""
    for name in nigwh_sym.__all__:
        getattr(nigwh_sym, name)
    return [
        item
        for item in gc.get_objects()
        if type(item) is _lru_cache_wrapper and str(item.__module__).startswith("nigwh_sym")
    ]


def empty_the_caches():
    for cached in caches():
        cached.cache_clear()


def work(digits, name=SIGNED):
    """One call into each numerical kernel."""
    wh = factorization(name)
    law = wh.supremum
    mixture = law.exponential_mixture(6)
    values = [law.thorin.moment(40), law.moment(12), wh.plus(1 + sympy.I), wh.process.pdf(1)]
    values += [*mixture.rates, *mixture.weights, sympy.gamma(wh.process.rho)]
    return evaluate(values, digits), evaluate(law.sf(1), min(digits, 20))


@pytest.fixture
def frequent_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def together(function, arguments):
    """The calls, each in a thread of its own, started at one moment on empty caches."""
    empty_the_caches()
    barrier = threading.Barrier(len(arguments))

    def run(argument):
        barrier.wait()
        return function(argument)

    with ThreadPoolExecutor(len(arguments)) as pool:
        return list(pool.map(run, arguments))


def test_threads_at_different_precisions_get_what_they_get_alone(frequent_switches):
    precisions = [5, 15, 15, 60, 300]
    alone = [work(digits) for digits in precisions]
    assert together(work, precisions) == alone


def test_threads_keep_every_digit_of_an_identity(frequent_switches):
    def product(digits):
        wh = factorization(PAPER)
        return evaluate(wh.plus(1) * wh.minus(1), digits)

    precisions = [10, 1000, 30, 500]
    expected = 1 / (5 - (1 - sympy.sqrt(251) / 8) * 64 / 187)  # q/(q − ψ(1))
    for digits, value in zip(precisions, together(product, precisions), strict=True):
        error = rational(value) / rational(expected.evalf(digits + 10)) - 1
        assert abs(error) < sympy.Rational(10, 10**digits)


def test_threads_share_one_exact_table(frequent_switches):
    expected = SETS[SURDS]["supremum"]["thorin_moment"]
    orders = [k for k in expected if int(k) <= 40]

    def closed_form(k):
        wh = factorization(SURDS)
        return wh.supremum.thorin.moment(int(k)).doit(), verify_cumulants(wh, min(int(k), 3))

    for k, (form, proof) in zip(orders, together(closed_form, orders), strict=True):
        assert proof.holds
        assert_digits(form, expected[k])


def everything():
    law = factorization(PAPER).supremum
    by_paper = law.thorin.moment(2, "partial_fractions")
    return (
        work(25),
        float(law.moment(3)),
        sympy.N(law.thorin.moment(150), 30),
        repr(prove(by_paper, law.thorin.moment(2))),
        repr(prove(by_paper, 1)),
        contour_moment(law, 2, 12),
        evaluate(law.cgf_integral(-1), 12),
        NIG(theta=0.1, sigma="sqrt(2)", kappa=Fraction(1, 3)),
    )


def global_state():
    return mpmath.mp.prec, mpmath.iv.prec, repr(gmpy2.get_context()), sys.get_int_max_str_digits()


@pytest.mark.parametrize("bits", [8, 3000])
def test_the_global_precisions_are_neither_read_nor_changed(bits):
    expected = everything()
    empty_the_caches()
    narrow = {"emax": 200, "emin": -200, "round": gmpy2.RoundUp, "trap_inexact": True}
    with mpmath.workprec(bits), gmpy2.context(precision=bits, **narrow):
        before = global_state()
        found = everything()
        with pytest.raises(NIGError):
            evaluate(sympy.exp(10**30, evaluate=False))
        assert global_state() == before
    assert found == expected


def test_the_precision_of_mpmath_is_not_set_even_for_a_moment(monkeypatch):
    # Setting it and putting it back is enough to spoil what another thread computes meanwhile.
    settings, kind = [], type(mpmath.mp)

    def noting(original):
        def setter(context, value):
            if context is mpmath.mp:
                settings.append(sys._getframe(2).f_code.co_qualname)
            original.fset(context, value)

        return property(original.fget, setter)

    for name in ("prec", "dps"):
        monkeypatch.setattr(kind, name, noting(getattr(kind, name)))
    empty_the_caches()
    sympy.core.cache.clear_cache()
    work(25)
    assert verify_cumulants(factorization(PAPER), 3)
    assert settings == []


def run_until(call, stop):
    """Interrupt `call` as it enters its `stop`-th function of the package. Returns their count."""
    count = 0

    def on_call(frame, *_):
        nonlocal count
        # Python ignores what is raised while it closes a generator, so those are left out.
        code = frame.f_code
        if code.co_filename.startswith(PACKAGE) and not code.co_flags & CO_GENERATOR:
            count += 1
            if count == stop:
                raise KeyboardInterrupt

    tracer = sys.gettrace()
    sys.settrace(on_call)
    try:
        call()
    finally:
        sys.settrace(tracer)
    return count


def law(name):
    return factorization(name).supremum


INTERRUPTED = {
    "moments": (25, lambda: evaluate([law(SURDS).moment(k) for k in (2, 5, 12)], 30)),
    "closed forms": (25, lambda: [law(SURDS).thorin.moment(k).doit() for k in (1, 3)]),
    "paper's route": (10, lambda: law(PAPER).thorin.moment(2, "partial_fractions").doit()),
    "cumulants": (25, lambda: [factorization(SURDS).cumulant(k) for k in (2, 7)]),
    "proof": (15, lambda: repr(verify_cumulants(factorization(SIGNED), 2))),
    "mixture": (15, lambda: evaluate(law(SIGNED).exponential_mixture(4).weights, 30)),
    "factor": (15, lambda: evaluate(factorization(PAPER).plus(-1), 30)),
    "tail": (4, lambda: evaluate([law(PAPER).sf(2), law(PAPER).pdf(3)], 3)),
}


@pytest.mark.parametrize("name", INTERRUPTED)
def test_an_interrupt_leaves_no_half_filled_cache(name):
    interrupts, call = INTERRUPTED[name]
    expected, before = call(), global_state()
    empty_the_caches()
    calls = run_until(call, stop=None)
    for j in range(interrupts):
        empty_the_caches()
        with pytest.raises(KeyboardInterrupt):
            run_until(call, stop=1 + j * calls // interrupts)
        assert global_state() == before
        assert call() == expected


def test_every_cache_has_a_bound():
    bounds = [cached.cache_info().maxsize for cached in caches()]
    assert bounds
    assert None not in bounds


def test_a_parameter_set_is_let_go_after_many_others():
    def use(j):
        wh = WienerHopf(NIG(theta=Fraction(j, 10**6 + 3), sigma=1, kappa=1), q=2)
        evaluate([wh.supremum.thorin.moment(1), wh.plus(-1), wh.cumulant(1)], 3)

    def kept():
        sympy.core.cache.clear_cache()
        gc.collect()
        return sum(type(x) is NIG and x.theta.is_Rational for x in gc.get_objects())

    counts = []  # the first batch is longer than any cache that holds a process
    for batch in (range(1, 71), range(71, 91)):
        for j in batch:
            use(j)
        counts.append(kept())
    assert counts[1] <= counts[0]
