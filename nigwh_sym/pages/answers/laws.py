"""The answers about a factorization and its two laws."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sympy import Expr, Symbol

from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.documents import Block, Name, Paragraph, Section
from nigwh_sym.laws.distribution import Distribution
from nigwh_sym.pages.answers.record import (
    Answer,
    case,
    column,
    functions,
    line,
    named,
    parameters,
    point,
    table,
)
from nigwh_sym.pages.definitions import Z
from nigwh_sym.pages.wording import finite_laws, many
from nigwh_sym.quantities.points import read_complex, read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.wiener_hopf import WienerHopf
from nigwh_sym.verification.identities import verify_cumulants

TITLES = {"supremum": "The supremum S", "neg_infimum": "Minus the infimum, -I"}
_FEATURED_MOMENTS = 4
_SHOWN_OF_ALL_ORDERS = 9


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


def laws_of(wh: WienerHopf, sides: Sequence[str], most: int = 2) -> dict[str, Extremum]:
    """The laws asked for, or by default the first `most` that are finite."""
    if sides:
        return {side: getattr(wh, side) for side in sides}
    found = finite_laws(wh) or {"supremum": wh.supremum}  # which says why there is none
    return dict(list(found.items())[:most])


def _by_side(
    command: str,
    wh: WienerHopf,
    laws: dict[str, Extremum],
    parts: Callable[[Extremum], list[Block]],
    before: Sequence[Block] = (),
) -> Answer:
    sections = [Section(TITLES[side], parts(law), side) for side, law in laws.items()]
    return Answer(command, [parameters(wh.process, q=wh.q), case(wh), *before, *sections])


def _indexed(law: Extremum, stem: str, index: int | str) -> Name:
    return Name(*law.indexed_names(stem, index))


def factorize(wh: WienerHopf, sides: Sequence[str], points: Sequence[Given]) -> Answer:
    X, zs = wh.process, [read_complex(z)[0] for z in points]
    near, far = wh.case.signs
    solving = ["zeta_hat"] * (far >= 0) + ["zeta"] * (near >= 0)
    places = [part for name in solving for part in (" and ", named(name))][1:] or ["no point"]
    equation = Name("psi(z) = q", r"\psi(z) = q")
    roots: list[Block] = [
        *(line(name, getattr(X, name)) for name in ("rho", "rho_hat")),
        line("discriminant", wh.discriminant, "d"),
        *(line(name, getattr(wh, name)) for name in ("zeta", "zeta_hat")),
        Paragraph(equation, " holds at ", *places, ".", facts={"solutions": solving}),
    ]
    laws = laws_of(wh, sides) if sides else finite_laws(wh)
    infinite = [
        Paragraph(f"The {side.removeprefix('neg_')} is infinite, because $q = 0$.")
        for side in TITLES
        if not sides and side not in laws
    ]
    before: list[Block] = [Section("Roots", roots, "roots"), *infinite]
    return _by_side("factorize", wh, laws, lambda law: _factor(wh, law, zs), before)


def _factor(wh: WienerHopf, law: Extremum, points: Sequence[Expr]) -> list[Block]:
    word, sign = ("plus", "+") if law.side > 0 else ("minus", "-")
    factor, name = getattr(wh, word), Name(f"phi_{word}(z)", rf"\varphi_{{q}}^{{{sign}}}(z)")
    measure, u = law.thorin, Symbol("u", positive=True)
    density = measure.density(u)
    is_ggc = (
        "It is a generalized gamma convolution: its Thorin measure is positive."
        if law.is_ggc
        else "It is no generalized gamma convolution: its Thorin measure is signed."
    )
    thorin: list[Block] = [
        line("mass", measure.mass),
        line("start", guarded(law.roots.rho)),
        Paragraph("The density is 0 up to the start, and beyond it:"),
        line("density", density and density.args[0].expr, Name("density(u)", r"\tau'(u)")),
        table("atoms", [column("place", "atom at", exact=True), point("mass")], measure.atoms),
    ]
    if (negative := measure.jordan()[1].interval) is None:
        thorin.append(Paragraph(facts={"negative": None}))
    else:
        ends = list(map(line, ("from", "to"), negative))
        thorin.append(Section("The density is negative", ends, "negative"))
    return [
        Paragraph(is_ggc, facts={"is_ggc": law.is_ggc}),
        line("factor", factor(Z), name),
        table("values", [point("z"), column("factor", name)], [(z, factor(z)) for z in points]),
        Section("Thorin measure", thorin, "thorin"),
    ]


def moments(
    wh: WienerHopf, sides: Sequence[str], orders: Sequence[int], method: str, *, picked: bool
) -> Answer:
    """If the orders were `picked` one by one, each gets its closed form."""

    def parts(law: Extremum) -> list[Block]:
        featured = len(orders) if picked else _FEATURED_MOMENTS
        columns = [
            column("k"),
            column("thorin_moment", _indexed(law, "m", "k"), featured=featured),
            column("cumulant", _indexed(law, "kappa", "k")),
            column("moment", _indexed(law, "mu", "k")),
        ]
        rows = [(k, law.thorin.moment(k, method), law.cumulant(k), law.moment(k)) for k in orders]
        legend = "The moments of the Thorin measure, and the cumulants and moments of the law:"
        return [Paragraph(legend, facts={"method": method}), table("orders", columns, rows)]

    return replace(_by_side("moments", wh, laws_of(wh, sides), parts), is_picked=picked)


def verify(wh: WienerHopf, order: int | None, approximation: Approximation | None) -> Answer:
    wh.cumulant(1)  # which says that q must be positive, before a law says that it is infinite
    laws = (wh.supremum, wh.neg_infimum)
    using = None if approximation is None else [approximation.of(law) for law in laws]
    proof = verify_cumulants(wh, order, using)
    shown = range(1, (proof.failed_order or order or _SHOWN_OF_ALL_ORDERS) + 1)
    sides = {k: proof.sides(k) for k in reversed(shown)}
    rows = [(k, sides[k][0], *(law.cumulant(k) for law in proof.laws), sides[k][1]) for k in shown]
    left, plus, minus = (
        Name(f"kappa_k({text.replace('negI', '-I')})", rf"\kappa_k({tex})")
        for text, tex in [("X", "X"), *(law.label for law in proof.laws)]
    )
    columns = [
        column("k"),
        column("left", left, exact=True),
        column("supremum", plus),
        column("neg_infimum", minus),
        column("right", "right side"),
    ]
    statement = Name(
        f"{left.text} = {plus.text} + (-1)^k*{minus.text}",
        f"{left.tex} = {plus.tex} + (-1)^k {minus.tex}",
    )
    findings = {x: getattr(proof, x) for x in ("verdict", "holds", "failed_order", "evidence")}
    identity: list[Block] = [
        Paragraph(
            statement,
            ", for $X$ at an exponential time of rate $q$",
            facts={"order": order or "all"},
        ),
        _using(proof.laws[0]),
        table("orders", columns, rows),
        Paragraph(f"{proof.verdict.capitalize()}: {proof.evidence}.", facts=findings),
    ]
    m_1 = line("m_1", laws[0].thorin.moment(1), _indexed(laws[0], "m", 1))
    blocks: list[Block] = [
        parameters(wh.process, q=wh.q),
        case(wh),
        Section("The first moment of the Thorin measure of the supremum", [m_1]),
        Section("The cumulant identity", identity),
    ]
    return Answer("verify", blocks, proof.holds)


def _using(law: Distribution) -> Block:
    if isinstance(law, Approximant):
        return Section("Using", [_kind(law)], "using")
    return Paragraph(facts={"using": None})


def _kind(approximant: Approximant) -> Paragraph:
    n, matched = approximant.n, approximant.matched_order
    is_mixture = isinstance(approximant, ExponentialMixture)
    has_atom = bool(approximant.offset)
    kind = "exponential_mixture" if is_mixture else "gamma_convolution"
    return Paragraph(
        f"The {kind.replace('_', ' ')} of {many(n, 'term')}{' and an atom at 0' * has_atom}, "
        f"which matches the {'moments' if is_mixture else 'cumulants'} up to order {matched}.",
        facts={"kind": kind, "n": n, "has_atom": has_atom, "matched_order": matched},
    )


def approximate(
    wh: WienerHopf, sides: Sequence[str], approximation: Approximation, *, pade: bool
) -> Answer:
    def parts(law: Extremum) -> list[Block]:
        approximant = approximation.of(law)
        return _terms(approximant) + ([_pade(approximant)] if pade else [])

    return _by_side("approximate", wh, laws_of(wh, sides, most=1), parts)


def _terms(approximant: Approximant) -> list[Block]:
    law = approximant.law
    rate = _indexed(law, approximant.rate_stem, "i")
    residue = _indexed(law, approximant.residue_stem, "i")
    if isinstance(approximant, ExponentialMixture):
        key, atom = "weight", approximant.atom
        text = f"the sum of {residue.text}*{rate.text}/({rate.text} - z)"
        tex = rf"\sum_i {residue.tex} {rate.tex}/({rate.tex} - z)"
    else:
        key, atom = "shape", 0
        text = f"the product of (1 - z/{rate.text})**(-{residue.text})"
        tex = rf"\prod_i (1 - z/{rate.tex})^{{-{residue.tex}}}"
    rows = zip(range(1, approximant.n + 1), approximant.rates, approximant.residues, strict=True)
    return [
        _kind(approximant),
        Paragraph("Its mgf is ", "the atom plus " * (atom != 0), Name(text, tex), "."),
        *[line("atom", atom)] * (atom != 0),
        table("terms", ["i", column("rate", rate), column(key, residue)], rows),
    ]


def _pade(approximant: Approximant) -> Section:
    law, n, offset = approximant.law, approximant.n, approximant.offset
    is_mixture = isinstance(approximant, ExponentialMixture)
    a, b, c = (_indexed(law, stem, "k") for stem in "abc")
    first, last = n + offset, 2 * n + offset - 1
    b_j, c_j = _indexed(law, "b", "j"), _indexed(law, "c", "k-j")
    system = Name(
        f"sum_j {b_j.text}*{c_j.text.replace('k-j', '(k-j)')} = 0",
        rf"\sum_j {b_j.tex} {c_j.tex} = 0",
    )
    function = "mgf" if is_mixture else "derivative of the cgf"
    legend = Paragraph(
        *(c, f" are the Taylor coefficients of the {function}"),
        *(". Its Padé approximant has the coefficients ", a, " above and ", b, " below, "),
        *("and the rates are its poles. The Hankel system is ", system),
        f", for $k$ from {first} to {last}.",
    )
    sequences = (
        ("series", c, [approximant.coefficient(k) for k in range(last + 1)]),
        ("numerator", a, approximant.above),
        ("denominator", b, approximant.below),
    )
    tables = [
        table(key, ["k", column("coefficient", name)], enumerate(values))
        for key, name, values in sequences
    ]
    return Section("The Padé approximant", [legend, *tables], "pade")


@dataclass(frozen=True)
class Points:
    """Where a law is wanted: x for the cdf, p for the quantile, and z for the mgf."""

    x: Sequence[Expr]
    p: Sequence[Expr]
    z: Sequence[Expr]

    @classmethod
    def read(cls, x: Sequence[Given], p: Sequence[Given], z: Sequence[Given]) -> Points:
        xs, ps = [read_real(v, "x")[0] for v in x], [read_real(v, "p")[0] for v in p]
        return cls(xs, ps, [read_complex(v)[0] for v in z])

    def tables(self, law: object, *of_level: str) -> list[Block]:
        return [
            functions(law, "points", "x", self.x, "cdf", "sf", "pdf"),
            functions(law, "quantiles", "p", self.p, "quantile", *of_level),
            functions(law, "transforms", "z", self.z, "mgf", "cgf"),
        ]


def distribution(
    wh: WienerHopf, sides: Sequence[str], approximation: Approximation | None, points: Points
) -> Answer:
    def parts(law: Extremum) -> list[Block]:
        used = law if approximation is None else approximation.of(law)
        return [_using(used), *points.tables(used)]

    return _by_side("distribution", wh, laws_of(wh, sides, most=1), parts)
