"""The paper's letters with the engine's values, and the script that turns them into steps."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sympy import Basic, Expr, Function, S, Symbol, Tuple, pi, sympify

from nigwh_sym.algebra.surds import tidy
from nigwh_sym.approximants.pade import polynomial
from nigwh_sym.derivations.checking import Domain
from nigwh_sym.derivations.record import Derivation, Step
from nigwh_sym.derivations.scope import Name, Scope
from nigwh_sym.quantities.quantity import bound_variable
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.measure import scaled_density
from nigwh_sym.theory.roots import Roots

PAPER = "Hackmann 2019"

theta, sigma, kappa, mu, q = map(Name, ("theta", "sigma", "kappa", "mu", "q"))
rho, rho_hat, zeta, zeta_hat = map(Name, ("rho", "rho_hat", "zeta", "zeta_hat"))
m, h, a, b, c, d = map(Name, "mhabcd")
p, r, Q, psi, density = map(Function, ("p", "r", "Q", "psi", "t"))

# What a step may use without deriving it. `derive.case` and `derive.thorin_measure` derive each.
_VALUES: dict[Name, Callable[[Roots], Expr]] = {
    theta: lambda roots: roots.theta,
    sigma: lambda roots: roots.sigma,
    kappa: lambda roots: roots.kappa,
    mu: lambda roots: roots.mu,
    q: lambda roots: roots.q,
    rho: lambda roots: roots.rho,
    rho_hat: lambda roots: roots.rho_hat,
    zeta: lambda roots: roots.zetas[0],
    zeta_hat: lambda roots: roots.zetas[1],
    m: lambda roots: roots.m,
    h: lambda roots: roots.h,
    a: lambda roots: tidy(-roots.kappa / (roots.quadratic[2] * roots.scale)),
    b: lambda roots: roots.b,
    c: lambda roots: roots.c,
    d: lambda roots: roots.d,
}
_FUNCTIONS: dict[Any, tuple[str, Callable[[Roots, Expr], Expr]]] = {
    p: ("z", Roots.p),
    r: ("z", Roots.r),
    Q: ("z", lambda roots, z: polynomial(roots.quadratic, z)),
    psi: ("z", lambda roots, z: roots.process.laplace_exponent(z)),
    density: ("u", lambda roots, u: scaled_density(roots, u) / pi),
}
_ORDER = [*_VALUES, *_FUNCTIONS]


class Script:
    """Collects steps. Letters that a step uses without defining them become what is given."""

    def __init__(self, roots: Roots, setting: str, *context: Basic) -> None:
        self.roots, self._setting = roots, setting
        self._context = [*roots.symbols, *context]
        self._scope = Scope()
        self._given: list[tuple[Expr, Expr]] = []
        self._steps: list[Step] = []
        self._variables = {s: s for part in context for s in part.free_symbols - roots.symbols}
        self._positive: list[Expr] = list(self._variables)

    @classmethod
    def of_law(cls, law: Extremum, *context: Basic) -> Script:
        setting = "The law is that of the supremum $S$ of the process with these values."
        if law.side < 0:
            setting = (
                "Minus the infimum of $X$ is the supremum of $−X$, so $θ$ and $μ$ change sign, "
                "and every letter below belongs to $−X$."
            )
        script = cls(law.roots, setting, *context)
        script._positive += [c.gts - c.lts for c in law.conditions if not c.is_Equality]
        return script

    def variable(self, name: str, typical: Any = None, *, positive: bool = False) -> Symbol:
        """A variable, and the `typical` value at which a numerical check reads it."""
        symbol = bound_variable(name, *self._context)
        symbol = symbol if positive else Symbol(symbol.name)
        if typical is not None:
            self._variables[symbol] = S(typical)
        return symbol

    @property
    def z(self) -> Symbol:
        return self.variable("z", -self.roots.h / 7)

    @property
    def u(self) -> Symbol:
        return self.variable("u", self.roots.rho + self.roots.h / 7, positive=True)

    def give(self, name: Expr, value: Expr) -> None:
        self._given.append((name, value))
        self._scope.bind(name, value)

    def assume_positive(self, expr: Expr) -> None:
        self._positive += [expr] * bool(expr.free_symbols)

    def value(self, name: Any) -> Expr:
        """The engine's value of a letter, or of a function at its usual variable."""
        if name in _VALUES:
            return _VALUES[name](self.roots)
        variable, function = _FUNCTIONS[name]
        return function(self.roots, getattr(self, variable))

    def step(
        self,
        reason: str,
        name: Any,
        formula: Any,
        result: Any = None,
        *,
        sign: int | None = None,
        source: str | None = None,
        substitute: bool = True,
    ) -> None:
        """Add a step, or with lists several equations. With no `result`, nothing is computed."""
        is_list = isinstance(name, list | tuple)
        names, formulas = (name, formula) if is_list else ([name], [formula])
        results = result if is_list and result is not None else [result] * len(names)
        equations = []
        for left, general, value in zip(names, map(sympify, formulas), results, strict=True):
            self._introduce(general, left)
            substitution = self._scope.substituted(general)
            value = substitution if value is None else sympify(value)
            equations.append((left, general, substitution if substitute else value, value))
            self._scope.bind(left, value)
        sides = [Tuple(*side) for side in zip(*equations, strict=True)] if is_list else equations[0]
        self._steps.append(Step(reason, sides[0], sides[1], sides[2], sides[3], sign, source))

    def _introduce(self, formula: Basic, left: Basic) -> None:
        is_defined_here = isinstance(left, Name) or all(type(x) is Symbol for x in left.args)
        for unknown in self._scope.unknown(formula if is_defined_here else Tuple(formula, left)):
            if unknown in _VALUES:
                self.give(unknown, self.value(unknown))
            elif self._scope.is_new(unknown):
                variable = getattr(self, _FUNCTIONS[unknown.func][0])
                self.give(unknown.func(variable), self.value(unknown.func))

    def finish(self, title: str, conclusion: str) -> Derivation:
        def place(pair: tuple[Expr, Expr]) -> int:
            key = pair[0] if pair[0].is_Symbol else pair[0].func
            return _ORDER.index(key) if key in _ORDER else _ORDER.index(q)

        for name in (theta, sigma, kappa, mu, q):
            if self._scope.is_new(name):
                self.give(name, self.value(name))
        roots, variables = self.roots, tuple(self._variables.items())
        domain = Domain(roots.process, roots.q, roots.stated, variables, tuple(self._positive))
        given = tuple(sorted(self._given, key=place))
        return Derivation(title, self._setting, given, tuple(self._steps), conclusion, domain)


def law_name(law: Extremum) -> str:
    return "the supremum" if law.side > 0 else "minus the infimum"
