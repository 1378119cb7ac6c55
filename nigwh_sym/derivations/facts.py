"""The equations that a page has established, as rules by which a later formula is rewritten."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Basic, Derivative, Dummy, Expr, Integral, Pow, S, Symbol, expand, ordered
from sympy.core.symbol import Str
from sympy.core.traversal import preorder_traversal
from sympy.utilities.iterables import roundrobin, uniq

from nigwh_sym.derivations.notation import CALLS, Binder, Coefficient, head, is_variable

_LARGEST = 20_000  # parts of a formula; a search that passes this has lost its way


class Call(Expr):
    """f(x), with the arguments (f, indices…, x). Its derivative is a call of f′."""

    is_commutative = True
    is_number = False

    @property
    def function(self) -> tuple[Basic, ...]:
        return self.args[:-1]

    @property
    def prime(self) -> Call:
        return Call(Str(f"{self.args[0]}_prime"), *self.args[1:])

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        is_in_index = any(index.has(symbol) for index in self.function)
        return None if is_in_index else self.prime * self.args[-1].diff(symbol)


class Area(Binder):
    """An integral, with the arguments (body, variable, lower, upper). It is quick to rebuild."""

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        body, variable, lower, upper = self.args
        inner = S.Zero if symbol == variable else body.diff(symbol)
        top, bottom = (
            put(body, {variable: end}) * end.diff(symbol) if end.has(symbol) else 0
            for end in (upper, lower)
        )
        return top - bottom + (Area(inner, variable, lower, upper) if inner != 0 else 0)


def put(expr: Basic, values: Mapping[Basic, Basic]) -> Basic:
    """`xreplace` that respects bound variables."""
    if expr in values:
        return values[expr]
    if isinstance(expr, Binder):
        body, variable, *outside = expr.args
        inside = {old: new for old, new in values.items() if old != variable and body.has(old)}
        if any(variable in new.free_symbols - old.free_symbols for old, new in inside.items()):
            body, variable = put(body, {variable: (fresh := Dummy())}), fresh
        return expr.func(put(body, inside), variable, *(put(part, values) for part in outside))
    args = tuple(put(part, values) for part in expr.args)
    return expr if args == expr.args else expr.func(*args)


@dataclass(frozen=True)
class Rule:
    """left = right, for all values of the `variables`. The left is a letter, a call or a root."""

    left: Expr
    right: Expr
    variables: tuple[Symbol, ...] = ()
    is_definition: bool = False

    def instance(self, call: Call) -> Expr | None:
        """What the rule makes of a call, if it speaks of it."""
        left = self.left
        if left.args[0] != call.args[0]:
            is_slope = str(call.args[0]).startswith(f"{left.args[0]}_prime")
            return self.slope.instance(call) if is_slope and self.slope else None
        point: dict[Basic, Basic] = {}
        for pattern, argument in zip(left.args[1:], call.args[1:], strict=True):
            for variable in pattern.free_symbols & set(self.variables):
                slope = pattern.diff(variable)
                if slope.is_Rational:
                    point[variable] = (argument - pattern.subs(variable, 0)) / slope
                else:
                    point[variable] = variable
            if expand(put(pattern, point) - argument) != 0:
                return None
        return canonical(put(self.right, point))

    @cached_property
    def slope(self) -> Rule | None:
        """The rule for f′ that follows from this one for f."""
        argument = self.left.args[-1]
        for variable in argument.free_symbols & set(self.variables):
            slope = self.right.diff(variable) / argument.diff(variable)
            return replace(self, left=self.left.prime, right=slope)
        return None


def canonical(expr: Expr) -> Expr:
    """With the arguments of calls multiplied out, so that equal calls look alike."""
    return put(expr, {x: Call(*x.function, expand(x.args[-1])) for x in expr.atoms(Call)})


@dataclass(frozen=True)
class Facts:
    """The `rules` so far, the latest last, and what is known to be `positive`.

    A rule for a variable is a change of variable, and applies to every formula as it is read.
    """

    rules: tuple[Rule, ...] = ()
    positive: tuple[Expr, ...] = ()

    @cached_property
    def changes(self) -> dict[Basic, Expr]:
        return {x.left: x.right for x in self.rules if is_variable(x.left) and not x.is_definition}

    def read(self, written: Basic, *, changed: bool = True) -> Expr:
        """A formula of the page, in the form in which SymPy calculates."""
        expr = self._read(written)
        return canonical(put(expr, self.changes) if changed else expr)

    def _read(self, written: Basic) -> Expr:
        if isinstance(written, Derivative):
            (variable,), body = written.variables, self._read(written.expr)
            body = self.explicit(body, variable)
            if variable not in self.changes:
                return put(body, self.changes).diff(variable)
            (new,) = filter(is_variable, self.changes[variable].free_symbols)
            return put(body, self.changes).diff(new) / self.changes[variable].diff(new)
        if isinstance(written, Integral):
            area = self._read(written.function)
            for limits in written.limits:
                area = Area(area, *map(self._read, limits))
            return area
        args = [self._read(part) for part in written.args]
        if isinstance(written, CALLS):
            return Call(Str(head(written)), *args)
        return written.func(*args) if args else written

    def explicit(self, expr: Expr, variable: Basic) -> Expr:
        """With no letter or call left that hides a dependence on the variable."""
        calls = (rule for rule in self.rules if isinstance(rule.left, Call))
        if any(variable in rule.right.free_symbols - {*rule.variables} for rule in calls):
            expr = self.unfolded(expr)
        hidden: dict[Basic, Basic] = {}
        for rule in self.rules:
            if rule.left.is_Symbol and (value := put(rule.right, hidden)).has(variable):
                hidden[rule.left] = value
        return put(expr, hidden)

    def with_equation(self, left: Basic, right: Basic, *, is_definition: bool = False) -> Facts:
        """These facts and one more. An equation that is not solved for anything adds no rule."""
        is_mixed = any(x.has(*_new_variables(self.changes)) for x in (left, right))
        rule = _solved(*(self.read(x, changed=is_mixed) for x in (left, right)))
        if rule is None:
            return self
        rule = replace(rule, is_definition=is_definition)
        # After v = acos(q), the equation q = cos(v) makes v the free letter.
        reached = rule.right.free_symbols if rule.left.is_Symbol else set()
        for old in reversed(self.rules):
            reached |= old.right.free_symbols if old.left in reached else set()
        kept = (x for x in self.rules if not (x.left in reached and x.right.has(rule.left)))
        return replace(self, rules=(*kept, rule))

    def only(self, is_kept: Callable[[Rule], bool]) -> Facts:
        return replace(self, rules=tuple(filter(is_kept, self.rules)))

    def assuming(self, *written: Basic) -> Facts:
        more = [self.read(x, changed=False) for x in written]
        return replace(self, positive=tuple(dict.fromkeys([*self.positive, *more])))

    def forms(self, expr: Expr, is_zero: Callable[[Expr], bool]) -> Iterator[Expr]:
        """The expression, and what the rules make of it one by one.

        Two searches take turns: one uses all that was proved, and one the definitions alone.
        """
        rules = sorted(self.rules[::-1], key=_rank)  # noqa: C415 (the sort is stable)
        definitions = [rule for rule in rules if rule.is_definition]
        searches = (_rewritings(expr, x, is_zero) for x in (rules, definitions))
        yield from uniq(roundrobin([expr], *searches))

    def unfolded(self, expr: Expr) -> Expr:
        """With each call written out, by the latest rule for it."""
        rules = [rule for rule in self.rules[::-1] if isinstance(rule.left, Call)]
        return [expr, *_rewritings(expr, rules, lambda _: False)][-1]


def _rank(rule: Rule) -> int:
    """What was proved comes first, and the letters that stand for formulas come last."""
    if not rule.is_definition:
        return 0
    return 1 if rule.right.has(Coefficient) else 3 if rule.left.is_Symbol else 2


def _rewritings(
    expr: Expr, rules: Sequence[Rule], is_zero: Callable[[Expr], bool]
) -> Iterator[Expr]:
    for _ in range(4 * len(rules)):
        form = _rewritten(expr, rules, is_zero)
        if form is None or sum(1 for _ in preorder_traversal(form)) > _LARGEST:
            return
        yield (expr := form)


def _new_variables(changes: Mapping[Basic, Expr]) -> list[Basic]:
    return [x for value in changes.values() for x in value.free_symbols if is_variable(x)]


def _solved(left: Expr, right: Expr) -> Rule | None:
    """The equation solved for its left side, for a call in it, or for a letter on its right."""
    if left.is_Symbol or _is_root(left):
        return Rule(left, right)
    if (-right).is_Symbol:
        return Rule(-right, -left)
    # The call with the longest argument is the one to be rid of.
    for call in reversed(list(ordered(left.atoms(Call), lambda x: x.args[-1].count_ops()))):
        unknown = Dummy()
        gap = put(left - right, {call: unknown})
        slope = gap.diff(unknown)
        if not slope.has(unknown) and not left.has(Binder):
            variables = tuple(ordered(filter(is_variable, call.free_symbols)))
            return Rule(call, -gap.subs(unknown, 0) / slope, variables)
    return None


def _is_root(expr: Basic) -> bool:
    return isinstance(expr, Pow) and expr.exp.is_Rational and expr.exp.q == 2


def _rewritten(expr: Expr, rules: Sequence[Rule], is_zero: Callable[[Expr], bool]) -> Expr | None:
    """After the first rule that applies."""
    calls = expr.atoms(Call)
    for rule in rules:
        values: dict[Basic, Basic] = {}
        if rule.left.is_Symbol:
            values = {rule.left: rule.right} if rule.left in expr.free_symbols else {}
        elif isinstance(rule.left, Call):
            values = _instances(rule, calls)
        else:
            roots = (x for x in expr.atoms(Pow) if _is_root(x) and not x.base.is_number)
            same = (x for x in roots if is_zero(x.base - rule.left.base))
            values = {x: rule.right ** (x.exp / S.Half) for x in same}
        if values and (form := canonical(put(expr, values))) != expr:
            return form
    return None


def _instances(rule: Rule, calls: set[Call]) -> dict[Basic, Basic]:
    """A rule such as K(−y) = −K(y) applies only where it leaves one call fewer."""
    found = {x: value for x in ordered(calls) if (value := rule.instance(x)) is not None}
    if not any(x.args[0] == rule.left.args[0] for x in rule.right.atoms(Call)):
        return found
    for call, value in found.items():
        if value.atoms(Call) <= calls - {call}:
            return {call: value}
    return {}
