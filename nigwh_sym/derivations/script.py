"""The script in which a derivation is written: sentences, and equations as text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

from sympy import Basic, Expr, Gt, Rel, Tuple

from nigwh_sym.derivations.calculus import Method
from nigwh_sym.derivations.domain import Domain
from nigwh_sym.derivations.frame import opening
from nigwh_sym.derivations.lettering import Lettering
from nigwh_sym.derivations.notation import is_constant, is_nameable, read
from nigwh_sym.derivations.page import side_by_side
from nigwh_sym.derivations.record import Derivation, Step
from nigwh_sym.derivations.scope import Scope
from nigwh_sym.documents import Equation, Paragraph
from nigwh_sym.proving.setting import read_given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG, origin_of
from nigwh_sym.theory.roots import Roots, case_of

Row = str | tuple[str, Method]


class Script:
    """Collects the steps. `roots` are those of the process that the argument is about."""

    def __init__(
        self, process: NIG, roots: Roots, *, is_killed: bool = True, **terms: Expr
    ) -> None:
        self.process, self.roots, self._terms = process, roots, terms
        self.rate = {"q": roots.q} if is_killed else {}
        self._symbols = frozenset(roots.symbols.union(*(x.free_symbols for x in terms.values())))
        own = {name for name, value in terms.items() if str(value) == name}
        typed = (x.name for x in origin_of(process).arguments)  # SciPy has an a and a b
        self._lettering = Lettering(frozenset([*map(str, self._symbols), *typed]) - own)
        self._stated = roots.stated
        self._scope = Scope()
        self._given: list[tuple[Expr, Expr]] = []
        self._premises: list[Step] = []
        self._steps: list[Step] = []
        self._typical: dict[Basic, Expr] = {self.read("z"): -roots.h / 7}
        self._hypotheses: list[str | Rel] = []
        self._assumed = roots.hypotheses
        self.assume("", *terms.values())
        self.give(**terms)

    @classmethod
    def of_law(cls, law: Extremum, **terms: Expr) -> Script:
        script = cls(law.process, law.roots, **terms)
        if (signs := law.roots.stated) and law.side < 0:
            script._stated = signs[1], signs[0]
        script._assumed = script._assumed.joined(law.hypotheses())
        if law.q == 0 and law.roots.drift_sign is None:
            script.assume(f"$X$ drifts {'downwards' if law.side > 0 else 'upwards'}")
        return script

    def read(self, text: str) -> Expr:
        return read(text, self._lettering.name)

    def mirror(self) -> None:
        """From here on, θ, β and μ are those of −X."""
        self._lettering = replace(self._lettering, is_mirrored=True)

    def value(self, text: str) -> Basic | None:
        return self._scope.value(self.read(text))

    def give(self, **values: Expr) -> None:
        for name, value in values.items():
            self._given.append((self.read(name), value))
            self._scope.bind(self.read(name), value)

    def assume(self, clause: str, *positive: Expr) -> None:
        """A hypothesis on the user's symbols, for the top of the page."""
        self._hypotheses += [clause] * bool(clause)
        relations = [Gt(x, 0, evaluate=False) for x in positive if x.free_symbols]
        self._assumed = self._assumed.joined(read_given(relations))

    def variable(self, name: str, typical: Expr) -> Expr:
        """A variable, and the `typical` value at which two functions of it are compared."""
        self._typical[self.read(name)] = typical
        return self.read(name)

    def premise(
        self,
        reason: str,
        *rows: Row,
        values: Mapping[str, Basic] | None = None,
        positive: Iterable[str] = (),
        source: str | None = None,
    ) -> None:
        """What the argument starts from. Its `source` is the derivation that shows it."""
        self.step(reason, *rows, values=values, positive=positive, source=source)
        self._premises.append(self._steps.pop())

    def step(
        self,
        reason: str,
        *rows: Row,
        values: Mapping[str, Basic] | None = None,
        positive: Iterable[str] = (),
        sign: int | None = None,
        source: str | None = None,
    ) -> None:
        """Each row is a chain a = b = c, or a letter that the reason defines.

        `values` are the package's own values of left sides, and the others are worked out.
        """
        equations, methods, unused = [], [], dict(values or {})
        for row in rows:
            text, method = (row, None) if isinstance(row, str) else row
            sides = text.split(" = ")
            # In a chain from a name, that name is what each link speaks of.
            is_named = is_nameable(self.read(sides[0]))
            pairs = [(sides[0], x) for x in sides[1:]] if is_named else list(pairwise(sides))
            for left, right in pairs or [(text, text)]:
                own = unused.pop(left, None)
                equations.append(self._equation(self.read(left), self.read(right), own))
            methods += [(len(equations) - 1, method)] if method else []
        columns = [Tuple(*x) for x in zip(*equations, strict=True)]
        name, formula, substitution, result = equations[0] if len(equations) == 1 else columns
        assumed = tuple(map(self.read, positive))
        reason = self._lettering.sentence(reason)
        self._steps.append(
            Step(reason, name, formula, substitution, result, sign, source, assumed, (*methods,))
        )

    def stated(self, words: str, *rows: str) -> Paragraph:
        """A paragraph in the script's letters, which is no part of its argument."""
        equations = [Equation(*map(self.read, row.split(" = "))) for row in rows]
        return Paragraph(self._lettering.sentence(words), equations=side_by_side(equations))

    def _equation(self, name: Expr, formula: Expr, own: Basic | None) -> tuple[Basic, ...]:
        scope, is_valued = self._scope, is_nameable(name) or is_constant(name)
        result = scope.value(formula, name) if own is None and is_valued else own
        has_substitution = result is not None and name != formula
        substitution = scope.substituted(formula) if has_substitution else formula
        result = formula if result is None else result
        scope.bind(name, result)
        return name, formula, substitution, result

    def finish(self, title: str, setting: str, conclusion: str) -> Derivation:
        typical = tuple(self._typical.items())
        domain = Domain(self.process, self._symbols, self._assumed, typical)
        stated = [f"this is case {case_of(self._stated)}"] if self._stated else []
        terms = {self._lettering.name(name): value for name, value in self._terms.items()}
        hypotheses = [*stated, *self._hypotheses]
        top = opening(self.process, self.rate.get("q"), hypotheses, translates=True, **terms)
        return Derivation(
            title,
            self._lettering.sentence(setting),
            tuple(self._given),
            tuple(self._steps),
            self._lettering.sentence(conclusion),
            domain,
            premises=tuple(self._premises),
            opening=tuple(top),
        )


def power(base: str, exponent: int, *, tex: bool = False) -> str:
    if exponent in (0, 1):
        return base if exponent else "1"
    return f"{base}^{{{exponent}}}" if tex else f"{base}^{exponent}"


def times(*factors: str | int) -> str:
    return "*".join(str(x) for x in factors if str(x) != "1") or "1"


def summed(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ")
