"""From the flags of a command to the library's objects, and from its answer to text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from sympy import S

from nigwh_sym._limits import MAX_DIGITS, MAX_ORDER
from nigwh_sym.applications.options import PerpetualCall, PerpetualOption, PerpetualPut
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.cli.flags import FORMATS, KINDS, METHODS, SIDES, Shared, Text, Texts, chosen
from nigwh_sym.cli.progress import Progress
from nigwh_sym.errors import InputError
from nigwh_sym.pages.answers import as_json, as_latex, as_text, laws, problems
from nigwh_sym.pages.answers.record import Answer
from nigwh_sym.pages.answers.sheet import worked_out
from nigwh_sym.quantities.points import read_real
from nigwh_sym.reading.scalars import read_count
from nigwh_sym.theory.process import NIG
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.typesetting import Page

# Each way to give the process: the flags that it needs, those that it allows, and its constructor.
_WAYS = (
    (("theta", "sigma", "kappa"), ("mu",), NIG),
    (("alpha", "beta", "delta"), ("mu",), NIG.from_alpha_beta),
    (("a", "b"), ("loc", "scale"), NIG.from_scipy),
)
_THE_WAYS = (
    "Give --theta --sigma --kappa [--mu], or --alpha --beta --delta [--mu], "
    "or SciPy's --a --b [--loc --scale]."
)
_DEFAULT_LEVELS = ("0.5", "0.9", "0.99")


class Outcome(NamedTuple):
    """What goes to stdout, whether what was to be proved holds, and what goes to stderr."""

    output: str
    holds: bool = True
    message: str = ""


def flag_list(names: Sequence[str]) -> str:
    return " ".join("--" + name.replace("_", "-") for name in names)


def read_process(flags: Shared) -> NIG:
    names = dict.fromkeys(name for needed, allowed, _ in _WAYS for name in needed + allowed)
    given = {name: value for name in names if (value := getattr(flags, name)) is not None}
    if not given:
        raise InputError(f"The process is missing. {_THE_WAYS}")
    for needed, allowed, construct in _WAYS:
        if set(given) <= {*needed, *allowed}:
            if missing := [name for name in needed if name not in given]:
                raise InputError(f"The process lacks {flag_list(missing)}. {_THE_WAYS}")
            return construct(**given)
    raise InputError(f"Cannot mix parametrizations, as in {flag_list([*given])}. {_THE_WAYS}")


def read_approximation(n: str, kind: Text, atom: bool) -> laws.Approximation:
    kind = KINDS[0] if kind is None else chosen(kind, "--kind", KINDS)
    if atom and kind != KINDS[0]:
        raise InputError("A gamma convolution has no atom. Leave out --atom, or --kind.")
    return laws.Approximation(kind, n, atom)


def _read_stand_in(n: Text, kind: Text, atom: bool) -> laws.Approximation | None:
    if n is None and (kind is not None or atom):
        raise InputError("--kind and --atom choose an approximant. Give its size with -n.")
    return None if n is None else read_approximation(n, kind, atom)


def read_order(order: str, name: str = "order") -> int:
    return read_count(order, name, least=1, most=MAX_ORDER)


def read_sides(sides: Texts) -> list[str]:
    return [chosen(side, "--side", SIDES) for side in sides or ()]


def _read_width(width: Text) -> float:
    if width is None:
        return Page().width
    points = read_real(width.strip().removesuffix("pt"), "width")[0]
    return Page(math.inf if points is S.Infinity else points).width


class Job:
    """One run of a command. The shared flags are read first, so a typo costs no waiting."""

    def __init__(self, flags: Shared, progress: Progress) -> None:
        self.flags, self.progress = flags, progress
        self.format = chosen(flags.format, "--format", FORMATS)
        digits = 15 if flags.digits is None else flags.digits
        self.digits = read_count(digits, "digits", least=1, most=MAX_DIGITS)
        self.width = _read_width(flags.width)
        self.process = read_process(flags)

    def factorize(self, q: str, side: Texts, z: Texts) -> Outcome:
        return self.shown(laws.factorize(WienerHopf(self.process, q), read_sides(side), z or ()))

    def moments(self, q: str, side: Texts, order: Text, k: Texts, method: str) -> Outcome:
        if k and order is not None:
            raise InputError("Give --order for all orders up to one, or -k for single ones.")
        picked = list(dict.fromkeys(read_order(x, "k") for x in k or ()))
        orders = picked or range(1, read_order("4" if order is None else order) + 1)
        wh, method = WienerHopf(self.process, q), chosen(method, "--method", METHODS)
        return self.shown(laws.moments(wh, read_sides(side), orders, method, picked=bool(k)))

    def verify(self, q: str, order: str, n: Text, kind: Text, atom: bool) -> Outcome:
        highest = None if order.strip().lower() == "all" else read_order(order)
        using = _read_stand_in(n, kind, atom)
        return self.shown(laws.verify(WienerHopf(self.process, q), highest, using))

    def approximate(
        self, q: str, side: Texts, n: str, kind: Text, atom: bool, pade: bool
    ) -> Outcome:
        wh, using = WienerHopf(self.process, q), read_approximation(n, kind, atom)
        return self.shown(laws.approximate(wh, read_sides(side), using, pade=pade))

    def distribution(
        self, q: str, side: Texts, x: Texts, p: Texts, z: Texts, n: Text, kind: Text, atom: bool
    ) -> Outcome:
        wh, using = WienerHopf(self.process, q), _read_stand_in(n, kind, atom)
        levels = p or (() if x or z else _DEFAULT_LEVELS)
        answer = laws.distribution(wh, read_sides(side), using, x=x or (), p=levels, z=z or ())
        return self.shown(answer)

    def ruin(self, x: Texts, n: Texts) -> Outcome:
        return self.shown(problems.ruin(Ruin(self.process), x or ["1"], n or ()))

    def perpetual(self, option: PerpetualOption, spot: Texts, n: Texts) -> Outcome:
        return self.shown(problems.perpetual(option, spot or (), n or ()))

    def option(
        self, name: str, rate: str, strike: str, risk_neutral: bool, dividend: Text
    ) -> PerpetualOption:
        X = self.process
        if risk_neutral or dividend is not None:
            if drifts := [x for x in ("mu", "loc") if getattr(self.flags, x) is not None]:
                flag = "--risk-neutral" if risk_neutral else "--dividend"
                raise InputError(
                    f"{flag} sets the drift. Leave out {flag_list(drifts)}, or {flag}."
                )
            X = X.risk_neutral(rate, 0 if dividend is None else dividend)
        return (PerpetualPut if name == "put" else PerpetualCall)(X, rate=rate, strike=strike)

    def shown(self, answer: Answer) -> Outcome:
        exact, track = self.flags.exact, self.progress.track
        is_page = self.format != "json"
        sheet = worked_out(answer, self.digits, exact=exact, is_page=is_page, track=track)
        if self.format == "latex":
            output = as_latex.render(sheet, self.width)
        else:
            output = (as_text if is_page else as_json).render(sheet)
        is_cut = exact is None and not sheet.glossary.is_complete
        message = "some closed forms are long, and were left out. --exact writes them." * is_cut
        return Outcome(output + "\n", answer.holds, message)
