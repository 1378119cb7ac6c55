"""The answers about options: their values, and their derivatives in each input."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from sympy import Dummy, Expr, S

from nigwh_sym.applications.barrier import BarrierCall, BarrierPut
from nigwh_sym.applications.european import EuropeanCall, EuropeanPut
from nigwh_sym.applications.lookback import LookbackCall, LookbackPut
from nigwh_sym.applications.options import PerpetualCall, PerpetualPut
from nigwh_sym.documents import Block, Name, Paragraph, Section
from nigwh_sym.errors import InputError
from nigwh_sym.pages.answers.problems import counts
from nigwh_sym.pages.answers.record import (
    Answer,
    case,
    column,
    line,
    named,
    parameters,
    point,
    table,
)
from nigwh_sym.quantities.points import read_spot
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.parameters import sign_of
from nigwh_sym.reading.scalars import Given, read_parameter
from nigwh_sym.theory.process import NIG, origin_of, radicand

PERPETUAL = {"put": PerpetualPut, "call": PerpetualCall}
_SPOT = S(100)

Price = Callable[..., Expr]  # of a process, a spot, and the terms by name


@dataclass(frozen=True)
class Quote:
    """A market, the spots to price at, and the inputs to differentiate in: with None, all."""

    process: NIG
    rate: Given
    spots: Sequence[Given]
    varied: Sequence[str] | None

    def points(self, default: Expr) -> list[Expr]:
        return [read_spot(spot) for spot in self.spots] or [default]

    def priced(self, price: Price, spots: Sequence[Expr], terms: dict[str, Expr]) -> list[Block]:
        X, rate = self.process, Name("psi(1)", r"\psi(1)")
        rows = [(spot, price(X, spot, **terms)) for spot in spots]
        return [
            Paragraph(
                "The drift is risk neutral for this dividend yield, the rate less ", rate, ":"
            ),
            line("dividend", _dividend(X, terms["rate"])),
            table("values", [point("spot"), "value"], rows),
            *self._greeks(price, spots, terms),
        ]

    def _greeks(self, price: Price, spots: Sequence[Expr], terms: dict[str, Expr]) -> list[Block]:
        origin = origin_of(self.process)
        given = (*origin.arguments, origin.dividend)
        inputs = {x.name: x.value for x in given if x is not None} | terms
        names = _read_varied(self.varied, ["spot", *inputs])
        _check_smooth(names, spots, terms)

        def slopes(name: str) -> list[Expr]:
            x = _variable(name, inputs[name])
            moved = inputs | {name: x}
            construct = getattr(NIG, origin.constructor, NIG)
            X = construct(**{a.name: moved[a.name] for a in origin.arguments})
            if origin.rate is not None:
                X = X.risk_neutral(moved["rate"], moved["dividend"])
            values = (price(X, spot, **{key: moved[key] for key in terms}) for spot in spots)
            return [value.diff(x).subs(x, inputs[name]) for value in values]

        blocks: list[Block] = []
        if "spot" in names:
            s = Dummy("spot", positive=True)
            delta = price(self.process, s, **terms).diff(s)
            found = {
                point("spot"): spots,
                column("delta", "Delta"): [delta.subs(s, x) for x in spots],
            }
            try:
                found[column("gamma", "Gamma")] = [delta.diff(s).subs(s, x) for x in spots]
            except InputError as error:  # an option at the money still has its other Greeks
                blocks.append(Paragraph(error.reason))
            blocks.append(table("greeks", list(found), zip(*found.values(), strict=True)))
        if others := [name for name in names if name != "spot"]:
            pairs = (
                (name, *pair) for name in others for pair in zip(spots, slopes(name), strict=True)
            )
            columns = [point("spot"), column("input"), column("derivative")]
            blocks.append(table("derivatives", columns, [(x, named(n), v) for n, x, v in pairs]))
            if origin.rate is not None:
                blocks.append(Paragraph("The drift moves with each input, and stays risk neutral."))
        return blocks


def _read_varied(asked: Sequence[str] | None, known: list[str]) -> list[str]:
    names = known if asked is None else [x.strip().lstrip("-").replace("-", "_") for x in asked]
    for name in names:
        if name not in known:
            raise InputError(f"{name[:60]!r} is none of {', '.join(known)}.", argument="diff")
    return list(dict.fromkeys(names))


def _check_smooth(names: Sequence[str], spots: Sequence[Expr], terms: dict[str, Expr]) -> None:
    """Refuse a derivative at the edge of the value's domain, or at a kink."""
    if names and (terms.get("maturity") == 0 or {S.Zero, S.Infinity} & {*spots}):
        raise InputError("A derivative needs a maturity > 0, and a finite spot > 0.")
    for edge in ("barrier", "extremum"):
        if terms.get(edge) in spots and {"spot", edge} & {*names}:
            raise InputError(
                f"At a spot on the {edge}, the value has no derivative in either. Move the spot, "
                "or name other inputs with --diff.",
                argument="spot",
            )


def _variable(name: str, value: Expr) -> Dummy:
    """A symbol that stands for the values near this one."""
    assumed = {1: "positive", -1: "negative"}.get(sign_of(value) or 0, "real")
    return Dummy(name, **{assumed: True})


def _dividend(X: NIG, rate: Expr) -> Expr:
    """It shows a user who gave μ, and not --risk-neutral, what market that stands for."""
    if sign_of(radicand(X, S.One)) == -1:
        return S.NegativeInfinity
    return guarded(rate - unfold(X.laplace_exponent(1)))


def perpetual(payoff: str, quote: Quote, strike: Given, sizes: Sequence[Given]) -> Answer:
    def price(X: NIG, spot: Expr, **terms: Expr) -> Expr:
        return PERPETUAL[payoff](X, **terms).value(spot)

    option = PERPETUAL[payoff](quote.process, rate=quote.rate, strike=strike)
    spots, terms = quote.points(option.strike), {"rate": option.rate, "strike": option.strike}
    if quote.varied != () and not option.is_ever_exercised:
        raise InputError(
            "This call is never exercised and is worth the spot, at the edge of the inputs for "
            "which it has a value. Its Greeks need a --dividend > 0."
        )
    rule = (
        f"Exercise once the price {'falls' if payoff == 'put' else 'rises'} to the boundary."
        if option.is_ever_exercised
        else "It is never exercised, and is worth the spot: the stock pays no dividend."
    )
    blocks: list[Block] = [
        Paragraph(rule, facts={"is_ever_exercised": option.is_ever_exercised}),
        line("boundary", option.boundary),
        *quote.priced(price, spots, terms),
        table(
            "approximations",
            [point("spot"), "n", column("value", "with n exponentials")],
            [(spot, n, option.value(spot, n)) for spot in spots for n in counts(sizes)],
        ),
    ]
    heading = Section(f"The perpetual {payoff}", blocks)
    return Answer(payoff, [parameters(quote.process, **terms), case(option.factorization), heading])


def european(payoff: str, quote: Quote, terms: Mapping[str, Given]) -> Answer:
    def price(X: NIG, spot: Expr, **terms: Expr) -> Expr:
        return (EuropeanPut if payoff == "put" else EuropeanCall)(X, **terms).value(spot)

    return _dated("european", f"The European {payoff}", quote, price, terms, payoff=payoff)


def barrier(payoff: str, quote: Quote, kind: str, terms: Mapping[str, Given]) -> Answer:
    def price(X: NIG, spot: Expr, **terms: Expr) -> Expr:
        return (BarrierPut if payoff == "put" else BarrierCall)(X, kind=kind, **terms).value(spot)

    title = f"The {kind} {payoff}, monitored continuously"
    return _dated("barrier", title, quote, price, terms, payoff=payoff, kind=kind)


def lookback(payoff: str, quote: Quote, terms: Mapping[str, Given]) -> Answer:
    def price(X: NIG, spot: Expr, extremum: Expr | None = None, **terms: Expr) -> Expr:
        return (LookbackPut if payoff == "put" else LookbackCall)(X, **terms).value(spot, extremum)

    kind = "fixed" if "strike" in terms else "floating"
    title = f"The lookback {payoff} with a {kind} strike, monitored continuously"
    return _dated("lookback", title, quote, price, terms, payoff=payoff, kind=kind)


def _dated(
    command: str, title: str, quote: Quote, price: Price, typed: Mapping[str, Given], **facts: str
) -> Answer:
    terms = {name: read_parameter(x, name) for name, x in {"rate": quote.rate, **typed}.items()}
    spots = quote.points(terms.get("strike", _SPOT))
    section = Section(title, [Paragraph(facts=facts), *quote.priced(price, spots, terms)])
    return Answer(command, [parameters(quote.process, **terms), section])
