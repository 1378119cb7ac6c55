"""What each public object shows, as blocks of a document."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import singledispatch

from sympy import Basic, Expr, Float, Function, MatMul, MatrixBase, Piecewise, Symbol, Tuple, oo

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.algebra.printing import brief
from nigwh_sym.applications.barrier import BarrierCall, BarrierOption
from nigwh_sym.applications.european import EuropeanCall, EuropeanOption
from nigwh_sym.applications.lookback import LookbackCall, LookbackOption
from nigwh_sym.applications.options import PerpetualOption, PerpetualPut
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.approximants.pade import Approximant, HankelSystem
from nigwh_sym.derivations.frame import assumed, listed, opening
from nigwh_sym.documents import Block, Equation, Name, Paragraph
from nigwh_sym.errors import InputError, UndecidedError
from nigwh_sym.horizon.extrema import Horizon, RunningExtremum
from nigwh_sym.horizon.passage import FirstPassage
from nigwh_sym.pages.formulas import Style
from nigwh_sym.pages.marks import namesakes
from nigwh_sym.pages.wording import described
from nigwh_sym.proving.verdicts import Proof
from nigwh_sym.quantities.quantity import bound_variable
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.marginal import Marginal
from nigwh_sym.theory.measure import JordanPart, Measure
from nigwh_sym.theory.process import NIG
from nigwh_sym.theory.roots import Case
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.typesetting import inline
from nigwh_sym.typesetting.numbers import as_typed
from nigwh_sym.typesetting.printer import read_expression
from nigwh_sym.verification.identities import CumulantProof
from nigwh_sym.verification.simulation import Simulation

_MOST_SHOWN_TERMS = 8
_PRICE = Name("spot*exp(X)", r"\mathrm{spot} \cdot e^{X}")
_RELATIONS = {"==": "=≠", "!=": "≠=", "<": "<≮", "<=": "≤≰", ">": ">≯", ">=": "≥≱"}  # and denials


@singledispatch
def blocks(obj: object, style: Style) -> list[Block]:
    """The sentences and formulas that stand for an object."""
    if isinstance(obj, str):
        raise InputError(
            f"obj = {brief(obj)} is text. Give an expression or an object.", argument="obj"
        )
    if isinstance(obj, Mapping):
        keys = (Symbol(key) if isinstance(key, str) else _read(key) for key in obj)
        values = list(map(_read, obj.values()))
        return [*map(style.equation, keys, values), style.defining(*values)]
    return style.of_expression(_read(obj))


def _read(value: object) -> Basic:
    if isinstance(value, list | tuple):
        return Tuple(*(_alone(_read(item)) for item in value))
    return value.as_immutable() if isinstance(value, MatrixBase) else read_expression(value)


def _alone(value: Basic) -> Basic:
    return unfold(value) if isinstance(value, Node) and value.shows_definition else value


def _variable(name: str, *context: Basic) -> Symbol:
    return Symbol(bound_variable(name, *context).name)


def _sentence(words: str) -> Paragraph:
    return Paragraph(words[0].upper() + words[1:])


@blocks.register
def _of_process(X: NIG, style: Style) -> list[Block]:
    z = _variable("z", *X.parameters)
    exponent = style.equation(Function("psi")(z), X.laplace_exponent(z))
    return [*opening(X, numbers=style.numbers), exponent]


@blocks.register
def _of_case(case: Case, style: Style) -> list[Block]:
    return [Paragraph(case.value)]


@blocks.register
def _of_factorization(wh: WienerHopf, style: Style) -> list[Block]:
    case = "The symbols leave the case of its Wiener-Hopf factorization open."
    with suppress(UndecidedError):
        case = f"Its Wiener-Hopf factorization is in case {wh.case}."
    names = map(Symbol, ("rho", "rho_hat", "zeta", "zeta_hat"))
    roots = map(style.equation, names, (wh.process.rho, wh.process.rho_hat, wh.zeta, wh.zeta_hat))
    return [*opening(wh.process, wh.q, numbers=style.numbers), Paragraph(case), *roots]


@blocks.register
def _of_law(law: Extremum, style: Style) -> list[Block]:
    found = opening(law.process, law.q, law.conditions, numbers=style.numbers)
    words = f"This is the law of {described(law)}."
    with suppress(UndecidedError):
        words += f" It is {'a' if law.is_ggc else 'no'} generalized gamma convolution."
    found.append(Paragraph(words))
    with suppress(UndecidedError):
        found.append(style.equation(Symbol("R"), law.radius, label="(the tail's rate of decay)"))
    return found


@blocks.register
def _of_measure(measure: Measure, style: Style) -> list[Block]:
    part = ("", "^{+}", "^{-}")[measure.sign if isinstance(measure, JordanPart) else 0]
    tau, u = rf"\tau{part}", bound_variable("u", measure.law)
    density = measure.density(u)
    found: list[Block] = []
    if isinstance(density, Piecewise):
        ends = measure.interval if isinstance(measure, JordanPart) else None
        name = Name("density", rf"{tau}(\mathrm{{d}}{inline(u)}) / \mathrm{{d}}{inline(u)}")
        place = Name(f"for {u}", rf"\text{{for }} {inline(u)}")
        found.append(style.equation(name, density.args[0].expr))
        found.append(
            style.equation(place, Tuple(*(ends or (measure.law.roots.rho, oo))), relations="∈")
        )
    try:
        for radius, mass in measure.atoms:
            found.append(Equation(Name("atom", rf"{tau}(\{{R\}})"), mass))
            found.append(style.equation(Name("at R", r"\text{at } R"), radius))
    except UndecidedError:
        found.append(Paragraph("plus an atom 1 at $ζ$ in case II, or $1/2$ at $ρ$ in case III"))
    return found or [Equation(Name("tau", tau), 0)]


@blocks.register
def _of_approximant(approximant: Approximant, style: Style) -> list[Block]:
    title = _sentence(f"{described(approximant)}, exact to order {approximant.matched_order}")
    if approximant.n > _MOST_SHOWN_TERMS:
        return [title]
    mgf = approximant.mgf(_variable("z", approximant))
    return [title, *replace(style, lhs=True).of_expression(mgf)]


@blocks.register
def _of_system(system: HankelSystem, style: Style) -> list[Block]:
    matrix, rhs = style.shown(system.matrix), style.shown(system.rhs)
    equation = Equation(MatMul(matrix, system.unknowns), rhs)
    return [equation, style.defining(system.matrix, system.rhs)]


@blocks.register
def _of_proof(proof: Proof, style: Style) -> list[Block]:
    holds, fails = tuple(_RELATIONS[proof.relation])
    relation = {"proved": holds, "refuted": fails, "undecided": holds.replace("=", "≟")}
    sides: list[Basic] = [proof.lhs, proof.rhs]
    marks = namesakes(named_in(*sides))
    if inline(proof.lhs) == inline(proof.rhs) and not marks:  # two routes to one quantity
        sides = [_alone(side) for side in sides]
    shown = [side if isinstance(side, Node) else style.shown(side) for side in sides]
    claim = Equation(*shown, relations=relation[proof.verdict])
    if proof.verdict == "undecided" and proof.lhs == proof.rhs:  # SymPy left nothing of the claim
        return [_verdict(proof)]
    return [claim, *assumed(proof.conditions, "for "), _verdict(proof)]


def _verdict(proof: Proof | CumulantProof) -> Paragraph:
    return _sentence(f"{proof.verdict}: {proof.evidence}.".replace("$", r"\$"))


@blocks.register
def _of_cumulant_proof(proof: CumulantProof, style: Style) -> list[Block]:
    return [cumulant_identity(proof), _verdict(proof)]


def cumulant_identity(proof: CumulantProof) -> Equation:
    (plus, first), (minus, second) = (law.label for law in proof.laws)
    left = Name("kappa_k(X_e(q))", r"\kappa_{k}(X_{e(q)})")
    right = Name(
        f"kappa_k({plus}) + (-1)**k*kappa_k({minus})",
        rf"\kappa_{{k}}({first}) + (-1)^{{k}} \kappa_{{k}}({second})",
    )
    return Equation(left, right, relations="=" if proof.holds else "≟")


@blocks.register
def _of_ruin(problem: Ruin, style: Style) -> list[Block]:
    x = bound_variable("x", *problem.process.parameters)
    probability = Name("P(ruin)", r"\mathbb{P}(\text{ruin})")
    found = [*opening(problem.process, numbers=style.numbers), Paragraph("The capital is ", x, ".")]
    if problem.is_certain:
        return [*found, Equation(probability, 1, label="since $θ + μ ≤ 0$")]
    try:
        _ = problem.factorization.case
        formula, relation = problem.asymptotic(x), "∼"
    except UndecidedError:
        formula, relation = problem.probability(x), ""
    found += [style.equation(probability, formula, relations=relation), style.defining(formula)]
    return [*found, *assumed(problem.law.conditions, "provided that ")]


def _contract(
    kind: str, X: NIG, style: Style, terms: Mapping[str, Expr | None], ending: str = "."
) -> list[Block]:
    """The process, and an option on its exponential with those of the terms that it has."""
    given = [[f"the {k} ", style.shown(as_typed(x))] for k, x in terms.items() if x is not None]
    words = f"The {kind} on the price ", _PRICE, " has ", *listed(given), ending
    return [*opening(X, numbers=style.numbers), Paragraph(*words)]


@blocks.register
def _of_perpetual(option: PerpetualOption, style: Style) -> list[Block]:
    kind = "perpetual put" if isinstance(option, PerpetualPut) else "perpetual call"
    terms = {"strike": option.strike, "interest rate": option.rate}
    if not option.is_ever_exercised:
        return _contract(kind, option.process, style, terms, ". It is never exercised.")
    boundary = style.equation(Symbol("boundary"), option.boundary)
    found = _contract(kind, option.process, style, terms, ". It is exercised at")
    return [*found, boundary, style.defining(option.boundary)]


@blocks.register
def _of_dated(option: EuropeanOption | BarrierOption | LookbackOption, style: Style) -> list[Block]:
    family = "European" if isinstance(option, EuropeanOption) else "lookback"
    payoff = "call" if isinstance(option, EuropeanCall | BarrierCall | LookbackCall) else "put"
    terms = {"strike": option.strike, "maturity": option.maturity, "interest rate": option.rate}
    if isinstance(option, BarrierOption):
        family, terms = option.kind, {"barrier": option.barrier} | terms
    ending = "." if option.strike is not None else ". Its strike floats."
    return _contract(f"{family} {payoff}", option.process, style, terms, ending)


@blocks.register
def _of_horizon(horizon: Horizon, style: Style) -> list[Block]:
    words = Paragraph("Up to that time it has the supremum $S_T$ and the infimum $I_T$.")
    return [*opening(horizon.process, numbers=style.numbers, T=horizon.time), words]


@blocks.register
def _of_lattice_law(law: RunningExtremum | FirstPassage, style: Style) -> list[Block]:
    words = Paragraph(f"This is the law of {described(law)}.")
    return [*opening(law.process, numbers=style.numbers), words]


@blocks.register
def _of_marginal(law: Marginal, style: Style) -> list[Block]:
    found = opening(law.process, None, law.conditions, numbers=style.numbers)
    time = Paragraph("At the time ", style.shown(as_typed(law.t)), " its law has")
    names = Symbol("mean"), Symbol("variance")
    return [*found, time, *map(style.equation, names, (law.cumulant(1), law.cumulant(2)))]


@blocks.register
def _of_simulation(simulation: Simulation, style: Style) -> list[Block]:
    paths = len(simulation.supremum.values)
    found: list[Block] = [
        Paragraph(f"{paths} paths with step {simulation.step:g}, which biases both downwards")
    ]
    for name, sample in (("S", simulation.supremum), ("-I", simulation.neg_infimum)):
        mean, error = sample.moment(1)
        left = Name(f"E[{name}]", rf"\mathbb{{E}}[{name}]")
        found.append(Equation(left, Float(mean, 5), Float(error, 2), relations=["≈", "±"]))
    return found
