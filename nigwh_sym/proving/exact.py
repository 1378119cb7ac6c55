"""Showing that an expression is zero, by reading it in one way after another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy
from sympy import Add, Expr, Mul, Rel, S
from sympy.core.function import AppliedUndef

from nigwh_sym.algebra.budget import TooHard, budget
from nigwh_sym.algebra.forms import GIVING_UP
from nigwh_sym.algebra.node import Node, View, parts
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.substitution import substituted
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.errors import LimitError, NIGError, UndecidedError
from nigwh_sym.proving.calculus import Calculus
from nigwh_sym.proving.sampling import NO_VALUE, Point
from nigwh_sym.proving.setting import Setting
from nigwh_sym.quantities.evaluation import are_nonzero, refine

MAX_STEPS = 9 * 10**6
_ROUNDS = (MAX_STEPS / 30, MAX_STEPS / 2)
_NAMED = 3

Reading = tuple[bool, Sequence[View]]  # whether it is folded, and its views


class Outcome(NamedTuple):
    """Whether exact algebra showed it, and if not, what stopped it."""

    is_shown: bool
    obstacle: str = ""
    suspects: Sequence[Point] = ()  # values at which a counterexample is likely


def difference(lhs: Expr, rhs: Expr) -> Expr:
    """lhs − rhs, with nothing cancelled, so that a side that is undefined stays so."""
    return Add(lhs, Mul(S.NegativeOne, rhs, evaluate=False), evaluate=False)


def vanishes(expr: Expr, setting: Setting | None = None, steps: float = MAX_STEPS) -> bool:
    """Whether exact algebra shows that the expression is zero, within so many steps."""
    with budget(steps):
        return show_zero(expr, setting or Setting.of([expr])).is_shown


def show_zero(expr: Expr, setting: Setting, splits: int = 2) -> Outcome:
    """Show it in the setting, or else in each of the cases that so many `splits` make."""

    def obstacle(algebra: Calculus) -> str:
        if algebra.vanishes(form := algebra.read(expr)):
            return ""
        left = [algebra.generators[g] for g in sorted(form.generators())]
        names = [brief(x, 40) for x in sorted(left, key=lambda x: not isinstance(x, Node))]
        more = " and others" if len(names) > _NAMED else ""
        if not names:
            return "the hypotheses do not make the square roots cancel"
        return f"no known relation removes {', '.join(names[:_NAMED])}{more}"

    outcome = attempt(expr, obstacle, setting)
    if outcome.is_shown or not splits or (case := _open_case(expr, setting)) is None:
        return outcome
    settings = (replace(setting, stated=(*setting.stated, x)) for x in (case, case.negated))
    return (
        Outcome(True) if all(show_zero(expr, x, splits - 1).is_shown for x in settings) else outcome
    )


def _open_case(expr: Expr, setting: Setting) -> Rel | None:
    """An inequality between reals that the expression turns on, and that is left open."""
    for part in parts(expr):
        if isinstance(part, sympy.Abs | sympy.Max | sympy.Min):
            part = sympy.Ge(part.args[0], (*part.args, S.Zero)[1], evaluate=False)
        if (
            isinstance(part, Rel)
            and not isinstance(part, sympy.Eq | sympy.Ne)
            and part.free_symbols
        ):
            with suppress(*GIVING_UP, NIGError):
                algebra = Calculus(setting.region)
                is_real = algebra.signs_of(difference(part.lhs, part.rhs)) is not None
                if is_real and part not in setting.stated and algebra.holds(part) is None:
                    return part
    return None


def attempt(expr: Expr, obstacle: Callable[[Calculus], str], setting: Setting) -> Outcome:
    """Try each reading until one leaves no obstacle: briefly at first, then those that ran out."""
    tried: list[Calculus] = []
    waiting: Iterable[Reading] = _readings(expr, tried)
    plain = ""
    for steps in _ROUNDS:
        unfinished = []
        for folded, views in waiting:
            try:
                region = setting.region
                with budget(steps):
                    tried.append(Calculus(region, folded=folded, views=views))
                    if not (stop := obstacle(tried[-1])):
                        missing = _missing(tried[-1], setting)
                        return Outcome(not missing, missing)
            except TooHard as error:
                stop = str(error)
                unfinished.append((folded, views))
            except ZeroDivisionError:
                stop = "a formula divides by zero"
            except (LimitError, UndecidedError) as error:
                stop = str(error).rstrip(".")
            except (*GIVING_UP, NIGError):
                stop = "the expression is beyond the exact algebra"
            plain = plain if views else stop
        waiting = unfinished
    return Outcome(False, plain)


def _readings(expr: Expr, tried: Sequence[Calculus]) -> Iterator[Reading]:
    """The readings that are worth a try. That depends on the quantities that the first one met."""
    yield True, ()
    if not tried:
        return
    met = dict.fromkeys([*tried[0].nodes(), *(x for x in parts(expr) if isinstance(x, Node))])
    offers = list(dict.fromkeys(tuple(node.views()) for node in met))
    ranks = [
        list(dict.fromkeys(views[j] for views in offers if j < len(views)))
        for j in range(max(map(len, offers), default=0))
    ]
    yield from ((True, views) for views in ranks)
    yield from ((False, views) for views in [[], *ranks[:1]])
    if expr.has(sympy.polylog):  # a quantity may be compared with its own `doit()`
        yield True, [{x.doit(): x for x in parts(expr) if isinstance(x, Node)}.get]
    if any(type(node).equivalent is not Node.equivalent for node in met):
        yield False, [_defined]


def _defined(expr: Expr) -> Expr | None:
    is_plain = not isinstance(expr, Node) or isinstance(expr, LongRoot) or expr.is_linear
    return None if is_plain else expr.definition


def _missing(algebra: Calculus, setting: Setting) -> str:
    """Why a side may not exist, or nothing if each divisor and each function's value does."""
    for divisor in list(algebra.denominators):
        if algebra.is_zero(algebra.read(divisor)) or not (
            divisor.has(AppliedUndef) or are_nonzero([divisor])
        ):
            return f"the divisor {brief(divisor)} may be zero"
    for value in algebra.unproved:
        if not _exists(algebra, value, setting):
            return f"{brief(value)} may not exist"
    return ""


def _exists(algebra: Calculus, value: Expr, setting: Setting) -> bool:
    if value.is_Function:  # SymPy knows its poles, once the arguments are in their normal form
        forms = [algebra.read(x) for x in value.args]
        if not any(form.generators() - {0} or form.divisors for form in forms):
            plain = [algebra.write(form.above) for form in forms]
            if all(x.is_Rational for x in plain) and sum(map(abs, plain)) < 1000:
                return not value.func(*plain).has(S.NaN, S.ComplexInfinity, S.Infinity, -S.Infinity)
    is_limit = isinstance(value, sympy.Integral | sympy.Sum | sympy.Product)  # it may diverge
    if value.has(AppliedUndef) or (value.free_symbols and not is_limit):
        return True
    for point in setting.samples(6) if value.free_symbols else [{}]:
        with suppress(*NO_VALUE):
            refine(sympy.Abs(substituted(value, point), evaluate=False) + 1, 4, exactly=False)
            return True
    return False
