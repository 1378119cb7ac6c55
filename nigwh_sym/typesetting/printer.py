"""From a SymPy expression to boxes, in the paper's notation."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import sympy
from sympy import Abs, Basic, Expr, MatrixBase, S, Symbol
from sympy.core.function import AppliedUndef

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import Field, LongRoot
from nigwh_sym.errors import InputError, NIGError
from nigwh_sym.typesetting import arithmetic
from nigwh_sym.typesetting.borrowing import Lender, raw
from nigwh_sym.typesetting.boxes import (
    SPACE,
    Box,
    Chain,
    Fenced,
    Grid,
    Joint,
    Level,
    Part,
    Power,
    Root,
    Template,
    grouped,
    level_of,
    listed,
    product,
)
from nigwh_sym.typesetting.equations import Name, Side
from nigwh_sym.typesetting.matrices import matrix_box
from nigwh_sym.typesetting.symbols import Renaming

RELATION_SIGNS = {
    **{"==": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"},  # SymPy's
    **{"≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "∈": r"\in", "∼": r"\sim"},
    **{"≮": r"\nless", "≰": r"\nleq", "≯": r"\ngtr", "≱": r"\ngeq"},
    **{"~": r"\approx", "±": r"\pm", "≟": r"\overset{?}{=}", ",": r",\qquad"},
}

_FUNCTIONS = {
    **{name: "\\" + name for name in ("log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")},
    **{"a" + name: r"\arc" + name for name in ("sin", "cos", "tan")},
    **{"a" + name: rf"\operatorname{{ar{name}}}" for name in ("sinh", "cosh", "tanh")},
    **{name: rf"\operatorname{{{name}}}" for name in ("erf", "erfc", "sign", "atan2")},
    **{"re": r"\operatorname{Re}", "im": r"\operatorname{Im}", "arg": r"\arg", "Max": r"\max"},
    **{"gamma": r"\Gamma", "uppergamma": r"\Gamma", "lowergamma": r"\gamma", "Min": r"\min"},
}
_INDEXED = {"polylog": r"\operatorname{Li}", "besselk": "K", "besseli": "I", "expint": "E"}
_WIDEST_EXPONENT = 90.0


class Printer:
    """Makes boxes. A quantity in `marks` carries that mark as a superscript."""

    def __init__(self, names: Renaming, marks: Mapping[Basic, str]) -> None:
        self._names, self._marks = names, marks
        self._most_rows: int | None = None
        self._bound: tuple[Symbol, ...] = ()
        self._boxes: dict[tuple[Basic, tuple[Symbol, ...]], Box] = {}
        self._numbers = Field()

    def abridged(self, value: Side, most_rows: int | None) -> Box:
        """`box`, with at most so many rows of a matrix, or all for None."""
        self._most_rows = most_rows
        return self.box(value)

    def box(self, value: Side) -> Box:
        if isinstance(value, Name):
            return raw(self._names.formula(value.tex))
        if isinstance(value, MatrixBase):
            return matrix_box(value, self.box, self._most_rows)
        if isinstance(value, sympy.Tuple):
            return Fenced(listed([self.box(item) for item in value]))
        expr = read_expression(value)
        if expr.is_Matrix or expr.is_Relational:  # how many rows it shows depends on its company
            return self._build(expr)
        key = (expr, self._bound)
        if key not in self._boxes:
            box = self._build(expr)
            self._boxes[key] = self.part(box, [expr]) if isinstance(expr, Expr) else box
        return self._boxes[key]

    def label(self, expr: Expr) -> str:
        return self.box(expr).tex

    def part(self, box: Box, contents: Iterable[Expr]) -> Box:
        """The box, marked as a value that depends on the bound variables in `contents`."""
        free = set().union(*(x.free_symbols for x in contents)) if self._bound else set()
        return Part(box, tuple(self._names.symbol(x.name) for x in self._bound if x in free))

    def power(self, base: Expr, exponent: Expr) -> Box:
        if exponent.is_Rational and exponent.q == 2:
            base = self._without_bars(base)
        if exponent is S.Half:
            return Root(self.box(base))
        return Power(self.box(base), arithmetic.exponent_box(exponent, self))

    def written_out(self, expr: Expr) -> Expr:
        """The expression, or its definition if it is a quantity without a name."""
        while isinstance(expr, Node) and not isinstance(expr, LongRoot) and expr not in self._names:
            if expr.latex_name(Lender(self.box)) is not None or expr.definition is None:
                break
            expr = expr.definition
        return expr

    def _build(self, expr: Basic) -> Box:
        if expr in self._names:
            return Box(self._names[expr], level_of(self._names[expr]))
        if isinstance(expr, Symbol):
            tex = self._names.symbol(expr.name)
            return Box(tex, level_of(tex))
        if isinstance(expr, Node):
            return self._node(expr)
        if isinstance(expr, AppliedUndef):
            return self._call(self._names.symbol(expr.func.__name__), expr.args)
        for kind in type(expr).__mro__:
            if method := getattr(self, f"_of_{kind.__name__}", None):
                return method(expr)
        name = type(expr).__name__
        if name in _FUNCTIONS:
            return self._call(_FUNCTIONS[name], expr.args)
        if name in _INDEXED:
            return self._call(f"{_INDEXED[name]}_{{{self.label(expr.args[0])}}}", expr.args[1:])
        return self._borrowed(expr)

    def _call(self, name: str, arguments: Sequence[Basic]) -> Box:
        return Fenced(listed([self.box(argument) for argument in arguments]), name)

    def _node(self, node: Node) -> Box:
        if isinstance(node, LongRoot):
            return Root(self.box(node.args[0]))
        lender = Lender(self.box)
        if (name := node.latex_name(lender)) is not None:
            return lender.filled(_marked(self._names.quantity(name), self._marks.get(node)))
        if node.definition is None:
            return self._call(self._names.symbol(type(node).__name__), node.args)
        return self.box(node.definition)

    def _borrowed(self, expr: Basic) -> Box:
        inner = set().union(*(arg.free_symbols for arg in expr.args))
        with self._binding(sorted(inner - expr.free_symbols, key=str)):
            lender = Lender(self.box)
            return lender.filled(lender.outline(expr))

    @contextmanager
    def _binding(self, variables: Iterable[Basic]) -> Iterator[None]:
        outer = self._bound
        self._bound = tuple(dict.fromkeys([*outer, *(x for x in variables if x.is_Symbol)]))
        try:
            yield
        finally:
            self._bound = outer

    def _without_bars(self, base: Expr) -> Expr:
        """Bars that only keep SymPy from factoring a positive radicand mean nothing to a reader."""
        if isinstance(base, Abs) and base.is_number:
            try:
                if self._numbers.sign(self._numbers.read(base.args[0])) == 1:
                    return base.args[0]
            except (ArithmeticError, NIGError):
                pass
        return base

    def _of_Add(self, expr: Expr) -> Box:
        return arithmetic.sum_box(expr, self)

    def _of_Mul(self, expr: Expr) -> Box:
        return arithmetic.term_box(expr, self)

    _of_Rational = _of_Float = _of_NegativeInfinity = _of_Mul

    def _of_Pow(self, expr: Expr) -> Box:
        if arithmetic.is_reciprocal(expr):
            return arithmetic.term_box(expr, self)
        return self.power(expr.base, expr.exp)

    def _of_exp(self, expr: Expr) -> Box:
        exponent = self.box(expr.args[0])
        is_bulky = exponent.is_tall and not (expr.args[0].is_Mul and exponent.width < 35)
        if is_bulky or exponent.width > _WIDEST_EXPONENT:
            return Fenced(exponent, r"\exp")
        return Power(Box("e"), exponent)

    def _of_Abs(self, expr: Expr) -> Box:
        return Fenced(self.box(expr.args[0]), left="|", right="|")

    def _of_factorial(self, expr: Expr) -> Box:
        return Template(["", "!"], [grouped(self.box(expr.args[0]), Level.ATOM)], Level.PRODUCT)

    def _of_UnevaluatedExpr(self, expr: Expr) -> Box:
        return self.box(expr.args[0])

    def _of_Poly(self, expr: Basic) -> Box:
        return self.box(expr.as_expr())

    def _of_Relational(self, expr: Basic) -> Box:
        joint = Joint.operator(RELATION_SIGNS[expr.rel_op])
        return Chain([self.box(expr.lhs), self.box(expr.rhs)], [joint], Level.RELATION, Level.SUM)

    def _of_And(self, expr: Basic) -> Box:
        word = type(expr).__name__.lower()
        joint = Joint(rf" \text{{ {word} }} ", starts=rf"\text{{{word} }} ", penalty=-0.5)
        items = [
            Fenced(self.box(x)) if isinstance(x, sympy.And | sympy.Or) else self.box(x)
            for x in expr.args
        ]
        return Chain(items, [joint] * (len(items) - 1), Level.RELATION, Level.RELATION)

    _of_Or = _of_And

    def _of_Piecewise(self, expr: Expr) -> Box:
        cells: list[Box] = []
        for value, condition in expr.args:
            clause = Template([r"\text{if } ", ""], [self.box(condition)], Level.RELATION)
            cells += [self.box(value), Box(r"\text{otherwise}") if condition is S.true else clause]
        return Grid(cells, 2, "cases")

    def _of_Integral(self, expr: Expr) -> Box:
        with self._binding(expr.variables):
            signs = [self._limits(r"\int", "", *limit[1:]) for limit in reversed(expr.limits)]
            integrand = self.box(expr.function)
        steps = [Box(r"\mathrm{d}" + self.label(limit[0])) for limit in expr.limits]
        joints = [SPACE] * len(signs) + [Joint(r" \, ", penalty=3.0)] * len(steps)
        return Chain([*signs, integrand, *steps], joints, Level.OPERATOR, Level.OPERATOR)

    def _of_Sum(self, expr: Expr) -> Box:
        sign = r"\sum" if isinstance(expr, sympy.Sum) else r"\prod"
        with self._binding(expr.variables):
            signs = [self._limits(sign, f"{self.label(k)}=", *ends) for k, *ends in expr.limits]
            items = [*reversed(signs), self.box(expr.function)]
        return Chain(items, [SPACE] * len(signs), Level.OPERATOR, Level.OPERATOR)

    _of_Product = _of_Sum

    def _limits(self, sign: str, index: str, *ends: Expr) -> Box:
        texts = ([sign], [sign + "^{", "}"], [f"{sign}_{{{index}", "}^{", "}"])[len(ends)]
        return Template(texts, [self.box(end) for end in ends], Level.ATOM)

    def _of_Derivative(self, expr: Expr) -> Box:
        if expr.expr.is_Symbol and expr.derivative_count == 1:
            above, below = self.label(expr.expr), self.label(expr.variables[0])
            return Box(rf"\frac{{\mathrm{{d}}{above}}}{{\mathrm{{d}}{below}}}")
        with self._binding(variable for variable, _ in expr.variable_count):
            items = [self._differential(*pair) for pair in reversed(expr.variable_count)]
            items.append(grouped(self.box(expr.expr), Level.ATOM))
        return Chain(items, [SPACE] * (len(items) - 1), Level.OPERATOR, Level.OPERATOR)

    def _differential(self, variable: Expr, count: Expr) -> Box:
        order = "" if count == 1 else f"^{{{self.label(count)}}}"
        below = grouped(self.box(variable), Level.ATOM).tex
        return Box(rf"\frac{{\mathrm{{d}}{order}}}{{\mathrm{{d}}{below}{order}}}")

    def _of_Determinant(self, expr: Expr) -> Box:
        matrix = self.box(expr.arg)
        if isinstance(matrix, Grid):
            return Grid(matrix.children, matrix.columns, "vmatrix")
        return Fenced(matrix, r"\det")

    def _of_MatMul(self, expr: Expr) -> Box:
        return product([self.box(factor) for factor in expr.args])

    def _of_MatAdd(self, expr: Expr) -> Box:
        joints = [Joint.operator("+")] * (len(expr.args) - 1)
        return Chain([self.box(term) for term in expr.args], joints, Level.SUM, Level.OPERATOR)


def _marked(name: str, mark: str | None) -> str:
    """The name, with the mark added to its superscript, before any arguments."""
    if mark is None:
        return name
    head = re.match(r"(?:\\left\.)?(?:\{(?:[^{}]|\{[^{}]*\})*\}|(?!\\left|\\!)[^({])*", name)
    end = head.end() if head else len(name)
    raised, count = re.subn(r"(\^\{[^{}]*)\}$", lambda found: f"{found[1]}{mark}}}", name[:end])
    return (raised if count else f"{_scripted(name[:end])}^{{{mark}}}") + name[end:]


def _scripted(name: str) -> str:
    return f"{{{name}}}" if re.search(r"[\^']", name) else name


def read_expression(value: object) -> Basic:
    if isinstance(value, Basic):
        return value
    if type(value) is float and value - value == 0:
        return sympy.Float(repr(value), "")
    try:
        return sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        raise InputError(f"There is no LaTeX for {brief(value)}.") from None
