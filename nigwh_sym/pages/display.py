"""`latex`, and what a notebook shows for each public object."""

from collections.abc import Mapping, Sequence
from functools import singledispatch
from itertools import groupby
from typing import Any

from sympy import Basic, Expr, Float, Function, MatMul, Rel, Symbol
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.printing import brief
from nigwh_sym.applications.options import PerpetualOption, PerpetualPut
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant, HankelSystem, Rate
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.errors import InputError, NIGError, UndecidedError
from nigwh_sym.laws.moments import Cumulant
from nigwh_sym.proving.verdicts import Proof
from nigwh_sym.quantities.quantity import Guarded, Quantity, bound_variable
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.measure import JordanPart, Measure
from nigwh_sym.theory.moments import ThorinMoment
from nigwh_sym.theory.process import NIG
from nigwh_sym.theory.roots import Case
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.typesetting import Page, Row, inline, stack
from nigwh_sym.typesetting.text import unbroken_prose, words
from nigwh_sym.typesetting.widths import width_of
from nigwh_sym.verification.identities import CumulantProof
from nigwh_sym.verification.simulation import Simulation

_NOTEBOOK = Page(width=480)
_MOST_SHOWN_TERMS = 8


def latex(obj: Any, *, width: float = 345.0, names: Mapping[Any, str] | None = None) -> str:
    r"""Math-mode LaTeX for an expression or any object of this package, in the paper's notation.

    It fits `width` points, which by default is the text of the `article` class, and needs only
    amsmath and amssymb. `names` renames symbols and quantities. A quantity that is given alone
    shows its definition. A derivation, which has sentences, comes as text-mode LaTeX.

    >>> print(latex(NIG(theta=-1, sigma=1, kappa=16, mu="7/32").rho))
    1 + \frac{\sqrt{17}}{4}
    """
    if isinstance(obj, Derivation):
        return obj.latex(width=width, names=names)
    page = Page(width, {} if names is None else names)
    return _set(rows(obj), page)


def notebook_latex(obj: Any) -> str | None:
    """What Jupyter shows. With None it falls back on the `repr`."""
    try:
        shown = _of_quantity(obj, named=True) if isinstance(obj, Quantity) else rows(obj)
        return rf"$\displaystyle {_set(shown, _NOTEBOOK)}$"
    except NIGError:
        return None


def sympy_latex(node: Node, printer: Printer, exp: str | None) -> str:
    """What `sympy.latex` writes for a quantity: its name, or its closed form if it stands alone."""
    is_alone = printer._print_level == 1
    if is_alone and node.shows_definition:
        return inline(unfold(node))
    tex = node.latex_name(printer)
    if tex is None:
        tex = inline(node)
        tex = tex if is_alone or not isinstance(node, Guarded) else rf"\left({tex}\right)"
    return tex if exp is None else f"{{{tex}}}^{{{exp}}}"


Shown = Sequence[Row | str]  # formulas, and sentences in which $...$ is mathematics


def _set(shown: Shown, page: Page) -> str:
    """One block, in which sentences start at the left and not at an equals sign."""
    parts = []
    for is_prose, run in groupby(shown, key=lambda item: isinstance(item, str)):
        if is_prose:
            parts += [line for sentence in run for line in _wrapped(str(sentence), page.width)]
        else:
            parts.append(stack([row for row in run if isinstance(row, Row)], page))
    if len(parts) < 2:
        return "".join(parts)
    return "\\begin{aligned}\n&" + " \\\\[3pt]\n&".join(parts) + "\n\\end{aligned}"


def _wrapped(sentence: str, width: float) -> list[str]:
    def typeset(line: str) -> str:
        return rf"\text{{{unbroken_prose(line)}}}"

    lines: list[str] = []
    for word in words(sentence):
        if lines and width_of(typeset(f"{lines[-1]} {word}")) < width - 10:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return list(map(typeset, lines))


@singledispatch
def rows(obj: Any) -> Shown:
    """The formulas that stand for an object."""
    if isinstance(obj, str):
        raise InputError(f"obj = {brief(obj)} is text. Give an expression or an object.")
    if isinstance(obj, Mapping):
        return [Row(key, value) for key, value in obj.items()]
    if isinstance(obj, list | tuple):
        return [Row([_alone(item) for item in obj])]
    return [Row(obj)]


def _alone(value: Any) -> Any:
    return unfold(value) if isinstance(value, Node) and value.shows_definition else value


@rows.register
def _of_quantity(node: Quantity, named: bool = False) -> Shown:
    if isinstance(node, Guarded):
        return rows(node.definition)
    if isinstance(node, Rate) and node.definition is None:
        z = Symbol(bound_variable("z", node).name)
        equation = Row(node.polynomial(z), 0)
        return [f"${inline(node)}$ is root {node.index}, counted upwards, of", equation]
    form = unfold(node) if node.shows_definition else node.definition
    if form is None:
        return [Row(node)]
    return [Row(node, form) if named else Row(form), *_provisos(_conditions(node))]


def _conditions(node: Quantity) -> tuple[Rel, ...]:
    moments = node.definition.atoms(ThorinMoment) if isinstance(node, Cumulant) else {node}
    own = (c for m in moments if isinstance(m, ThorinMoment) for c in m.conditions)
    return (*own, *(c for law in node.atoms(Extremum) for c in law.conditions))


def _provisos(conditions: tuple[Rel, ...]) -> Shown:
    clauses = " and ".join(f"${inline(condition)}$" for condition in conditions)
    return [f"provided that {clauses}"] if conditions else []


def _parameters(process: NIG, **more: Expr) -> Shown:
    names = ("theta", "sigma", "kappa", "mu", *more)
    return [Row(tuple(map(Symbol, names)), (*process.parameters, *more.values()))]


@rows.register
def _of_process(process: NIG) -> Shown:
    z = Symbol(bound_variable("z", *process.parameters).name)
    exponent = Row(Function("psi")(z), process.laplace_exponent(z))
    return ["NIG process", *_parameters(process), exponent]


@rows.register
def _of_case(case: Case) -> Shown:
    return [case.value]


@rows.register
def _of_factorization(wh: WienerHopf) -> Shown:
    try:
        title = f"Wiener-Hopf factorization, case {wh.case}"
    except UndecidedError:
        title = "Wiener-Hopf factorization; the symbols leave the case open"
    roots = {
        "rho": wh.process.rho,
        "rho_hat": wh.process.rho_hat,
        "zeta": wh.zeta,
        "zeta_hat": wh.zeta_hat,
    }
    listed = [Row(Symbol(name), root) for name, root in roots.items()]
    return [title, *_parameters(wh.process, q=wh.q), *listed]


def _law_name(law: Extremum) -> str:
    return "the supremum $S$" if law.side > 0 else "minus the infimum, $-I$"


@rows.register
def _of_law(law: Extremum) -> Shown:
    shown: list[Row | str] = [f"The law of {_law_name(law)}", *_parameters(law.process, q=law.q)]
    try:
        shown.append(Row(Symbol("R"), law.radius, label="(the tail's rate of decay)"))
        shown.append(f"It is {'a' if law.is_ggc else 'no'} generalized gamma convolution.")
    except UndecidedError:
        pass
    return [*shown, *_provisos(law.conditions)]


@rows.register
def _of_measure(measure: Measure) -> Shown:
    part = ("", "^{+}", "^{-}")[measure.sign if isinstance(measure, JordanPart) else 0]
    name, u = rf"\tau{part}", bound_variable("u", measure.law)
    factor, lower, upper = measure._piece()
    shown: list[Row | str] = []
    if factor:
        density = measure.density(u).args[0].expr
        shown += [Row(rf"{name}(\mathrm{{d}}{u}) / \mathrm{{d}}{u}", density)]
        shown += [Row(rf"\text{{for }} {u}", (lower, upper), relation=r"\in")]
    try:
        for place, mass in measure.atoms:
            shown += [Row(rf"{name}(\{{R\}})", mass), Row(r"\text{at } R", place)]
    except UndecidedError:
        shown += ["plus an atom 1 at $ζ$ in case II, or $1/2$ at $ρ$ in case III"]
    return shown or [Row(name, 0)]


@rows.register
def _of_approximant(approximant: Approximant) -> Shown:
    z = Symbol(bound_variable("z", approximant).name)
    is_mixture = isinstance(approximant, ExponentialMixture)
    kind = "Exponential mixture" if is_mixture else "Gamma convolution"
    title = (
        f"{kind} with $n = {approximant.n}$ for {_law_name(approximant.law)}, "
        f"exact to order {approximant.matched_order}"
    )
    mgf = approximant.mgf(z)
    if approximant.n > _MOST_SHOWN_TERMS:
        return [title]
    return [title, Row(mgf, mgf.definition)]


@rows.register
def _of_system(system: HankelSystem) -> Shown:
    return [Row(MatMul(system.matrix, system.unknowns), system.rhs)]


@rows.register
def _of_proof(proof: Proof) -> Shown:
    relation = {"proved": "=", "refuted": r"\ne", "undecided": r"\overset{?}{=}"}[proof.verdict]
    sides: list[Basic] = [proof.lhs, proof.rhs]
    if inline(proof.lhs) == inline(proof.rhs):  # two routes to one quantity share its name
        sides = [_alone(side) for side in sides]
    return [Row(*sides, relation=relation), _verdict(proof)]


def _verdict(proof: Proof | CumulantProof) -> str:
    return f"{proof.verdict.capitalize()}: {proof.evidence}.".replace("$", r"\$")


@rows.register
def _of_cumulant_proof(proof: CumulantProof) -> Shown:
    first, second = (rf"\kappa_{{k}}({law.label[1]})" for law in proof.laws)
    relation = "=" if proof.holds else r"\overset{?}{=}"
    identity = Row(r"\kappa_{k}(X_{e(q)})", f"{first} + (-1)^{{k}} {second}", relation=relation)
    return [identity, _verdict(proof)]


@rows.register
def _of_ruin(problem: Ruin) -> Shown:
    shown: list[Row | str] = ["Ruin from the capital $x$", *_parameters(problem.process)]
    x, probability = bound_variable("x", *problem.process.parameters), r"\mathbb{P}(\text{ruin})"
    if problem.is_certain:
        return [*shown, Row(probability, 1, label="since $θ + μ ≤ 0$")]
    try:
        shown.append(Row(probability, problem.asymptotic(x), relation=r"\sim"))
    except UndecidedError:
        shown.append(Row(probability, problem.probability(x)))
    return [*shown, *_provisos(problem.law.conditions)]


@rows.register
def _of_option(option: PerpetualOption) -> Shown:
    title = f"Perpetual {'put' if isinstance(option, PerpetualPut) else 'call'}"
    title += "" if option.is_ever_exercised else ", which is never exercised"
    terms = _parameters(option.process, q=option.rate, strike=option.strike)
    return [title, *terms, Row(Symbol("boundary"), option.boundary)]


@rows.register
def _of_simulation(simulation: Simulation) -> Shown:
    paths = len(simulation.supremum.values)
    shown: list[Row | str] = [
        f"{paths} paths with step {simulation.step:g}, which biases both downwards"
    ]
    for name, sample in (("S", simulation.supremum), ("-I", simulation.neg_infimum)):
        mean, error = sample.moment(1)
        sides = Float(mean, 5), Float(error, 2)
        shown.append(Row(rf"\mathbb{{E}}[{name}]", *sides, relation=[r"\approx", r"\pm"]))
    return shown
