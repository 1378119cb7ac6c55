"""The answers about a factorization and its two laws."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sympy import Expr, Symbol

from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.errors import InputError
from nigwh_sym.laws.distribution import Distribution
from nigwh_sym.pages.answers.definitions import Z
from nigwh_sym.pages.answers.record import (
    Answer,
    Column,
    Label,
    Line,
    Note,
    Part,
    Section,
    Table,
    word,
)
from nigwh_sym.quantities.points import read_complex, read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.verification.identities import verify_cumulants

_TITLES = {"supremum": "The supremum S", "neg_infimum": "Minus the infimum, -I"}
_FEATURED_MOMENTS = 4
_SHOWN_OF_ALL_ORDERS = 9

_K = Column("k", Label("k", "k"))


@dataclass(frozen=True)
class Approximation:
    """Which approximant is to stand for a law."""

    kind: str
    n: Given
    atom: bool = False

    def of(self, law: Extremum) -> Approximant:
        if self.kind == "gamma_convolution":
            return law.gamma_convolution(self.n)
        return law.exponential_mixture(self.n, self.atom)


def greek(name: str) -> Label:
    stem = "\\" + name.removesuffix("_hat")
    return Label(name, rf"\hat{{{stem}}}" if name.endswith("_hat") else stem)


def point_column(name: str) -> Column:
    return Column(name, Label(name, name) if len(name) == 1 else word(name), exact=True)


def parameters(process: NIG, **more: Expr) -> Section:
    names = ("theta", "sigma", "kappa", "mu")
    lines = [Line(name, greek(name), getattr(process, name)) for name in names]
    lines += [Line(name, point_column(name).label, value) for name, value in more.items()]
    return Section("parameters", "Parameters", lines)


def case(wh: WienerHopf) -> Note:
    return Note(f"Case {wh.case}", {"case": str(wh.case)})


def laws_of(wh: WienerHopf, sides: Sequence[str], most: int = 2) -> dict[str, Extremum]:
    """The laws asked for, or by default the first `most` that are finite."""
    if sides:
        return {side: getattr(wh, side) for side in sides}
    found = _finite(wh) or {"supremum": wh.supremum}  # which says why there is none
    return dict(list(found.items())[:most])


def _finite(wh: WienerHopf) -> dict[str, Extremum]:
    found = {}
    for side in _TITLES:
        try:
            found[side] = getattr(wh, side)
        except InputError:
            if wh.q != 0:
                raise
    return found


def _by_side(
    command: str,
    wh: WienerHopf,
    laws: dict[str, Extremum],
    parts: Callable[[Extremum], list[Part]],
    before: Sequence[Part] = (),
) -> Answer:
    sections = [Section(side, _TITLES[side], parts(law)) for side, law in laws.items()]
    return Answer(command, [parameters(wh.process, q=wh.q), case(wh), *before, *sections])


def _indexed(law: Extremum, stem: str, index: Any) -> Label:
    return Label(*law.indexed_names(stem, index))


def factorize(wh: WienerHopf, sides: Sequence[str], points: Sequence[Any]) -> Answer:
    X, zs = wh.process, [read_complex(z)[0] for z in points]
    near, far = wh.case.signs
    solving = ["zeta_hat"] * (far >= 0) + ["zeta"] * (near >= 0)
    solved = "psi(z) = q holds at " + (" and ".join(solving) or "no point")
    typeset = " and ".join(f"${greek(name).tex}$" for name in solving) or "no point"
    roots: list[Part] = [
        *(Line(name, greek(name), getattr(X, name)) for name in ("rho", "rho_hat")),
        Line("discriminant", Label("d", "d"), wh.discriminant),
        *(Line(name, greek(name), getattr(wh, name)) for name in ("zeta", "zeta_hat")),
        Note(solved + ".", {"solutions": solving}, rf"$\psi(z) = q$ holds at {typeset}."),
    ]
    laws = laws_of(wh, sides) if sides else _finite(wh)
    infinite = [
        Note(f"The {side.removeprefix('neg_')} is infinite, because q = 0.")
        for side in _TITLES
        if not sides and side not in laws
    ]
    before: list[Part] = [Section("roots", "Roots", roots), *infinite]
    return _by_side("factorize", wh, laws, lambda law: _factor(wh, law, zs), before)


def _factor(wh: WienerHopf, law: Extremum, points: Sequence[Expr]) -> list[Part]:
    name, sign = ("plus", "+") if law.side > 0 else ("minus", "-")
    factor, label = getattr(wh, name), Label(f"phi_{name}(z)", rf"\varphi_{{q}}^{{{sign}}}(z)")
    measure, u = law.thorin, Symbol("u", positive=True)
    density = measure.density(u)
    is_ggc = (
        "It is a generalized gamma convolution: its Thorin measure is positive."
        if law.is_ggc
        else "It is no generalized gamma convolution: its Thorin measure is signed."
    )
    thorin: list[Part] = [
        Line("mass", word("mass"), measure.mass),
        Line("start", word("start"), guarded(law.roots.rho)),
        Note("The density is 0 up to the start, and beyond it:"),
        Line("density", Label("density(u)", r"\tau'(u)"), density and density.args[0].expr),
        Table(
            "atoms",
            [
                Column("place", word("atom at"), exact=True),
                Column("mass", word("mass"), exact=True),
            ],
            measure.atoms,
        ),
    ]
    if (negative := measure.jordan()[1].interval) is None:
        thorin.append(Note("", {"negative": None}))
    else:
        ends = [Line(key, word(key), x) for key, x in zip(("from", "to"), negative, strict=True)]
        thorin.append(Section("negative", "The density is negative", ends))
    return [
        Note(is_ggc, {"is_ggc": law.is_ggc}),
        Line("factor", label, factor(Z)),
        Table(
            "values", [point_column("z"), Column("factor", label)], [(z, factor(z)) for z in points]
        ),
        Section("thorin", "Thorin measure", thorin),
    ]


def moments(
    wh: WienerHopf, sides: Sequence[str], orders: Sequence[int], method: str, *, picked: bool
) -> Answer:
    """If the orders were `picked` one by one, each gets its closed form."""

    def parts(law: Extremum) -> list[Part]:
        featured = len(orders) if picked else _FEATURED_MOMENTS
        columns = [
            _K,
            Column("thorin_moment", _indexed(law, "m", "k"), featured),
            Column("cumulant", _indexed(law, "kappa", "k")),
            Column("moment", _indexed(law, "mu", "k")),
        ]
        rows = [(k, law.thorin.moment(k, method), law.cumulant(k), law.moment(k)) for k in orders]
        legend = "The moments of the Thorin measure, and the cumulants and moments of the law:"
        return [Note(legend, {"method": method}), Table("orders", columns, rows)]

    return replace(_by_side("moments", wh, laws_of(wh, sides), parts), is_picked=picked)


def verify(wh: WienerHopf, order: int | None, approximation: Approximation | None) -> Answer:
    wh.cumulant(1)  # which says that q must be positive, before a law says that it is infinite
    laws = (wh.supremum, wh.neg_infimum)
    using = None if approximation is None else [approximation.of(law) for law in laws]
    proof = verify_cumulants(wh, order, using)
    shown = range(1, (proof.failed_order or order or _SHOWN_OF_ALL_ORDERS) + 1)
    sides = {k: proof.sides(k) for k in reversed(shown)}
    rows = [(k, sides[k][0], *(law.cumulant(k) for law in proof.laws), sides[k][1]) for k in shown]
    first, second = (Label(*law.label) for law in proof.laws)
    left, plus, minus = (
        Label(f"kappa_k({x.text.replace('negI', '-I')})", rf"\kappa_k({x.tex})")
        for x in (Label("X", "X"), first, second)
    )
    columns = [
        _K,
        Column("left", left, exact=True),
        Column("supremum", plus),
        Column("neg_infimum", minus),
        Column("right", word("right side")),
    ]
    identity: list[Part] = [
        Note(
            f"{left.text} = {plus.text} + (-1)^k*{minus.text}, "
            "for X at an exponential time of rate q",
            {"order": order or "all"},
            f"${left.tex} = {plus.tex} + (-1)^k {minus.tex}$, "
            "for $X$ at an exponential time of rate $q$",
        ),
        Note("", {"using": None})
        if using is None
        else Section("using", "Using", [_kind(using[0])]),
        Table("orders", columns, rows),
        Note(
            f"{proof.verdict.capitalize()}: {proof.evidence}.",
            {
                "verdict": proof.verdict,
                "holds": proof.holds,
                "failed_order": proof.failed_order,
                "evidence": proof.evidence,
            },
        ),
    ]
    m_1 = Line("m_1", _indexed(laws[0], "m", 1), laws[0].thorin.moment(1))
    parts: list[Part] = [
        parameters(wh.process, q=wh.q),
        case(wh),
        Section(None, "The first moment of the Thorin measure of the supremum", [m_1]),
        Section(None, "The cumulant identity", identity),
    ]
    return Answer("verify", parts, proof.holds)


def _kind(approximant: Approximant) -> Note:
    n, matched = approximant.n, approximant.matched_order
    is_mixture = isinstance(approximant, ExponentialMixture)
    has_atom = bool(approximant.offset)
    kind = "exponential_mixture" if is_mixture else "gamma_convolution"
    sentence = (
        f"The {kind.replace('_', ' ')} of {n} term{'s' * (n > 1)}{' and an atom at 0' * has_atom}, "
        f"which matches the {'moments' if is_mixture else 'cumulants'} up to order {matched}."
    )
    return Note(sentence, {"kind": kind, "n": n, "has_atom": has_atom, "matched_order": matched})


def approximate(
    wh: WienerHopf, sides: Sequence[str], approximation: Approximation, *, pade: bool
) -> Answer:
    def parts(law: Extremum) -> list[Part]:
        approximant = approximation.of(law)
        return _terms(approximant) + (_pade(approximant) if pade else [])

    return _by_side("approximate", wh, laws_of(wh, sides, most=1), parts)


def _terms(approximant: Approximant) -> list[Part]:
    law = approximant.law
    rate = _indexed(law, approximant.rate_stem, "i")
    residue = _indexed(law, approximant.residue_stem, "i")
    if isinstance(approximant, ExponentialMixture):
        key, atom = "weight", approximant.atom
        text = f"the sum of {residue.text}*{rate.text}/({rate.text} - z)"
        tex = rf"$\sum_i {residue.tex} {rate.tex}/({rate.tex} - z)$"
    else:
        key, atom = "shape", 0
        text = f"the product of (1 - z/{rate.text})**(-{residue.text})"
        tex = rf"$\prod_i (1 - z/{rate.tex})^{{-{residue.tex}}}$"
    start = "Its mgf is " + ("the atom plus " if atom != 0 else "")
    pairs = zip(approximant.rates, approximant.residues, strict=True)
    rows = [(i, *pair) for i, pair in enumerate(pairs, 1)]
    columns = [Column("i", Label("i", "i")), Column("rate", rate), Column(key, residue)]
    parts: list[Part] = [_kind(approximant), Note(f"{start}{text}.", tex=f"{start}{tex}.")]
    if atom != 0:
        parts.append(Line("atom", word("atom"), atom, featured=False))
    return [*parts, Table("terms", columns, rows)]


def _pade(approximant: Approximant) -> list[Part]:
    law, n, offset = approximant.law, approximant.n, approximant.offset
    is_mixture = isinstance(approximant, ExponentialMixture)
    a, b, c = (_indexed(law, stem, "k") for stem in "abc")
    function = "the mgf" if is_mixture else "the derivative of the cgf"
    first, last = n + offset, 2 * n + offset - 1
    sentence = (
        "{c} are the Taylor coefficients of {function}. Its Padé approximant has the coefficients "
        "{a} above and {b} below, and the rates are its poles. The Hankel system is {system}, for "
        "{k} from {first} to {last}."
    )
    b_j, c_j = _indexed(law, "b", "j"), _indexed(law, "c", "k-j")
    fixed = {"function": function, "first": first, "last": last}
    text = sentence.format(
        a=a.text,
        b=b.text,
        c=c.text,
        system=f"sum_j {b_j.text}*{c_j.text.replace('k-j', '(k-j)')} = 0",
        k="k",
        **fixed,
    )
    tex = sentence.format(
        a=f"${a.tex}$",
        b=f"${b.tex}$",
        c=f"${c.tex}$",
        system=rf"$\sum_j {b_j.tex} {c_j.tex} = 0$",
        k="$k$",
        **fixed,
    )
    sequences = (
        ("series", c, [approximant.coefficient(k) for k in range(last + 1)]),
        ("numerator", a, approximant.above),
        ("denominator", b, approximant.below),
    )
    tables = [
        Table(key, [_K, Column("coefficient", label)], list(enumerate(values)))
        for key, label, values in sequences
    ]
    return [Section("pade", "The Padé approximant", [Note(text, tex=tex), *tables])]


def distribution(
    wh: WienerHopf,
    sides: Sequence[str],
    approximation: Approximation | None,
    *,
    x: Sequence[Any],
    p: Sequence[Any],
    z: Sequence[Any],
) -> Answer:
    xs, ps = [read_real(v, "x")[0] for v in x], [read_real(v, "p")[0] for v in p]
    zs = [read_complex(v)[0] for v in z]

    def parts(law: Extremum) -> list[Part]:
        used: Distribution = law if approximation is None else approximation.of(law)
        return [
            Section("using", "Using", [_kind(used)])
            if isinstance(used, Approximant)
            else Note("", {"using": None}),
            _functions(used, "points", "x", xs, "cdf", "sf", "pdf"),
            _functions(used, "quantiles", "p", ps, "quantile"),
            _functions(used, "transforms", "z", zs, "mgf", "cgf"),
        ]

    return _by_side("distribution", wh, laws_of(wh, sides, most=1), parts)


def _functions(
    law: Distribution, key: str, variable: str, points: Sequence[Expr], *names: str
) -> Table:
    columns = [point_column(variable), *(Column(name, word(name)) for name in names)]
    return Table(key, columns, [(x, *(getattr(law, name)(x) for name in names)) for x in points])
