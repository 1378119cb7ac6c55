"""The laws and their quantities in words."""

from __future__ import annotations

from contextlib import suppress
from inspect import signature
from typing import NamedTuple

from sympy import Expr, Symbol

from nigwh_sym.algebra.node import Node
from nigwh_sym.applications.dated import DatedValue
from nigwh_sym.applications.european import EuropeanValue
from nigwh_sym.applications.options import OptionValue
from nigwh_sym.applications.ruin import CramerConstant, LeadingTerm, RuinExponent
from nigwh_sym.approximants.mixture import Atom, ExponentialMixture
from nigwh_sym.approximants.pade import (
    Approximant,
    DenominatorCoefficient,
    NumeratorCoefficient,
    Rate,
    Residue,
)
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.extrema import JointCdf, RunningExtremum
from nigwh_sym.horizon.generating import HorizonCumulant, HorizonMoment
from nigwh_sym.horizon.passage import FirstPassage
from nigwh_sym.laws.functions import Cdf, Pdf, Quantile, Sf
from nigwh_sym.laws.generating import Cgf, Mgf
from nigwh_sym.laws.law import Law
from nigwh_sym.laws.moments import Cumulant, Moment, OfLaw
from nigwh_sym.theory.factor import CgfDerivative, Factor
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.moments import ThorinMoment
from nigwh_sym.theory.partial_fractions import PaperMoment
from nigwh_sym.theory.tail_means import ExpectedShortfall, PartialMgf
from nigwh_sym.theory.tails import LevyDensity, TailConstant
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.typesetting import Typesetter
from nigwh_sym.typesetting.numbers import as_typed, shown

_NATIVE = ("theta", "sigma", "kappa", "mu")


class Wording(NamedTuple):
    """A letter for each argument that the name shows, k for an index, and what follows "is"."""

    variables: str
    words: str


_KINDS: dict[type | tuple[type, ...], Wording] = {
    (Cumulant, HorizonCumulant): Wording("k", "the $k$-th cumulant of {law}"),
    (Moment, HorizonMoment): Wording("k", "the $k$-th moment of {law}"),
    (ThorinMoment, PaperMoment): Wording(
        "k", "the integral of $u^{{-k}}$ against the Thorin measure of {law}"
    ),
    NumeratorCoefficient: Wording("k", "the coefficient of $z^k$ in the numerator of {law}"),
    DenominatorCoefficient: Wording("k", "the coefficient of $z^k$ in the denominator of {law}"),
    Rate: Wording("k", "the $k$-th smallest rate of {law}"),
    Residue: Wording("k", "the {residue} at the $k$-th smallest rate of {law}"),
    Atom: Wording("", "the mass at 0 of {law}"),
    TailConstant: Wording("", "the constant in the leading term of the tail of {law}"),
    RuinExponent: Wording("", "the rate at which the tail of {law} decays"),
    CramerConstant: Wording("", "the limit of the tail of {law} over its exponential decay"),
    LeadingTerm: Wording("x", "the leading term of the tail of {law}"),
    Factor: Wording("z", "the Wiener-Hopf factor of the {extremum}, at the killing rate $q$"),
    Mgf: Wording("z", "the moment generating function of {law}"),
    Cgf: Wording("z", "the cumulant generating function of {law}"),
    CgfDerivative: Wording("z", "a derivative of the cumulant generating function of {law}"),
    Cdf: Wording("x", "the distribution function of {law}"),
    Sf: Wording("x", "the survival function of {law}"),
    Pdf: Wording("x", "{derivative}the density of {law}"),
    Quantile: Wording("p", "the quantile function of {law}"),
    JointCdf: Wording("xy", "the joint distribution function of $X_T$ and {law}"),
    LevyDensity: Wording("x", "the jump density of {law}"),
    ExpectedShortfall: Wording("p", "the expected shortfall of {law} at the level $p$"),
    PartialMgf: Wording("x", "the mean of the exponential of {law}, counted only {beyond} $x$"),
    OptionValue: Wording("x", "the value of the perpetual {perpetual} at the spot $x$, from {law}"),
    EuropeanValue: Wording("x", "the value of the European {european} on {law} at the spot $x$"),
    DatedValue: Wording("x", "the {greek} of that option at the spot $x$, from {law}"),
}


def wording(node: Node) -> Wording | None:
    return next((found for kinds, found in _KINDS.items() if isinstance(node, kinds)), None)


def meaning(node: OfLaw, template: Wording) -> str:
    """The rest of a sentence that starts with the quantity's name."""
    law, last = node.law, node.args[-1]
    side = (law.law if isinstance(law, Approximant) else law).args[5:6]
    words = template.words.format(
        law=f"${law.label[1]}$" if isinstance(law, Approximant) else described(law),
        extremum="supremum" if side == (1,) else "infimum",
        perpetual="call" if side == (1,) else "put",
        european="call" if last == 1 else "put",
        beyond="above" if last == 1 else "below",
        residue="weight" if isinstance(law, ExponentialMixture) else "shape",
        derivative="a derivative of " * (last != 0),
        greek=("value", "delta", "gamma")[node.order if isinstance(node, DatedValue) else 0],
    )
    return f"is {words}" + (f", with {spelled_out(terms(node))}" if terms(node) else "")


def described(law: Law) -> str:
    """A law in words, such as "the supremum $S$"."""
    name = f"${law.label[1]}$"
    if isinstance(law, Extremum | RunningExtremum):
        until = f" up to {spelled_out({'T': law.time})}" if isinstance(law, RunningExtremum) else ""
        return f"the {'supremum' if law.side > 0 else 'negated infimum'} {name}{until}"
    if isinstance(law, FirstPassage):
        return f"the time {name} at which $X$ first passes ${_in_text(law.level)}$"
    if isinstance(law, Approximant):
        kind = "exponential mixture" if isinstance(law, ExponentialMixture) else "gamma convolution"
        size = many(law.n, "term") + " and an atom" * law.offset
        return f"the {kind} with {size} for {described(law.law)}"
    return name


def many(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def finite_laws(wh: WienerHopf) -> dict[str, Extremum]:
    """Both, unless q = 0 leaves one of them infinite."""
    found = {}
    for side in ("supremum", "neg_infimum"):
        with suppress(*[InputError] * (wh.q == 0)):
            found[side] = getattr(wh, side)
    return found


def parameters(node: Node) -> dict[str, Expr]:
    """The numbers that a quantity of a law or of a process is made with, by their letters."""
    if not isinstance(node, OfLaw):
        return dict(zip((*_NATIVE, "q"), node.args[:-1], strict=False))
    law = node.law.law if isinstance(node.law, Approximant) else node.law
    fifth = {Extremum: "q", RunningExtremum: "T", FirstPassage: "level"}.get(type(law), "t")
    return dict(zip((*_NATIVE, fifth), law.args, strict=False)) | terms(node)


def terms(node: OfLaw) -> dict[str, Expr]:
    """The numbers of a contract, which the name of its value does not show."""
    names = list(signature(type(node).__new__).parameters)[1:]
    given = dict(zip(names, node.args, strict=False))
    known = ("strike", "barrier", "extremum", "rate")
    return {name: given[name] for name in known if isinstance(given.get(name), Expr)}


def spelled_out(values: dict[str, Expr]) -> str:
    """Prose: "$θ = −1$, $σ = 1/2$"."""
    pairs = ((_in_text(Symbol(name)), _in_text(value)) for name, value in values.items())
    return ", ".join(
        f"${name}$" if name == value else f"${name} = {value}$" for name, value in pairs
    )


def _in_text(value: Expr) -> str:
    return Typesetter().in_text(shown(as_typed(value), "auto"))
