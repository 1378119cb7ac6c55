"""The results of a factorization, as sections of a report: formulas in letters, then numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile

from sympy import Add, Expr, S, Symbol, symbols

from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.derivations import premises
from nigwh_sym.derivations.frame import assumed, closing, is_by_shape
from nigwh_sym.derivations.script import Script
from nigwh_sym.documents import Block, Equation, Name, Paragraph, Section, Side, Table
from nigwh_sym.errors import UndecidedError
from nigwh_sym.pages.objects import cumulant_identity
from nigwh_sym.pages.wording import described, finite_laws, many
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.moments import ThorinMoment
from nigwh_sym.theory.process import origin_of
from nigwh_sym.theory.wiener_hopf import WienerHopf, roots_at
from nigwh_sym.typesetting.numbers import Numbers, is_short
from nigwh_sym.typesetting.ordering import HeldSum
from nigwh_sym.verification.identities import verify_cumulants

ROOTS = ("zeta = -beta - alpha*cos(chi + v)", "zeta_hat = -beta - alpha*cos(chi - v)")
MASSES = {
    1: "1/2 + atan((delta*gamma + mu*u - q)/(delta*sqrt((u + beta)^2 - alpha^2)))/pi",
    -1: "1/2 + atan((delta*gamma - mu*u - q)/(delta*sqrt((u - beta)^2 - alpha^2)))/pi",
}
HATTED = ("T_hat_0 = 1 - T_0", "T_hat_1 = T_1", "T_hat_2 = 1 - T_2", "T_hat_3 = T_3")

_MOST_OPERATIONS = 600  # in a moment, which then takes about ten lines
_IN_NATIVE_LETTERS = r", with $θ = βδ/γ$, $σ = \sqrt{δ/γ}$ and $κ = 1/(δγ)$,"
_IN_SHAPE_LETTERS = r"$α = \sqrt{θ^2 + σ^2/κ}/σ^2$, $β = θ/σ^2$, $δ = σ/\sqrt{κ}$ and "
_SOLVES = {
    -1: "has no solution $z {} 0$",
    0: "is solved by ${1} = {2}$, the end of the strip",
    1: "is solved by ${1}$",
}


class Results:
    """Moments go up to `order`, and approximants have `n` terms."""

    def __init__(self, wh: WienerHopf, order: int, n: int, digits: int, numbers: Numbers) -> None:
        self._wh, self._orders, self._n = wh, range(1, order + 1), n
        self._digits, self._numbers = digits, numbers
        self.laws = list(finite_laws(wh).values())
        self._is_native = not is_by_shape(wh.process)
        self.script = Script(wh.process, roots_at(wh))
        premises.shape_exponent(self.script)
        premises.recall_splitting(self.script)

    def sections(self) -> Iterator[Section]:
        yield Section("The exponent and the case", list(self._roots()))
        yield Section("The factors", [*self._factors(), *self._values()])
        for law in self.laws:
            name = described(law)
            yield Section(f"The law of {name}", [*self._law(law), *self._approximants(law)])
        if self._wh.q != 0:
            yield Section("The cumulant identity", list(self._identity()))

    def _roots(self) -> Iterator[Block]:
        letters = _IN_SHAPE_LETTERS * self._is_native + r"$γ = \sqrt{α^2 − β^2}$"
        yield self.script.stated(f"With {letters}, the Laplace exponent of $X$ is", premises.PSI)
        yield self.script.stated(
            "It exists in the strip from $ρ̂ = −α − β$ to $ρ = α − β$. Squaring $ψ(z) = q$ gives "
            f"a quadratic, with the roots $ζ̂$ and $ζ$. {self._case()}"
        )

    def _values(self) -> list[Block]:
        """The letters so far that are numbers, and a drift that the user did not give."""
        X, origin = self._wh.process, origin_of(self._wh.process)
        letters = ("alpha", "beta", "delta", "mu", "gamma", "q_0", "D", "w_0", "v", "chi")
        values = {name: self.script.value(name) for name in letters}
        values |= premises.root_values(self.script.roots)
        if origin.constructor != "NIG":
            values |= {"theta": X.theta, "sigma": X.sigma, "kappa": X.kappa}
        wanted = [
            (self.script.read(name), x)
            for name, x in values.items()
            if x is not None and (x.is_number or (name == "mu" and origin.rate is not None))
        ]
        return closing(wanted, self._numbers, self._digits)

    def _case(self) -> str:
        try:
            near, far = self._wh.case.signs
        except UndecidedError:
            return "The symbols leave open which of them solve the equation itself: the case."
        right, left = _SOLVES[near].format(">", "ζ", "ρ"), _SOLVES[far].format("<", "ζ̂", "ρ̂")
        both = "is solved by both" if near == far == 1 else f"{right}, and {left}"
        return f"The case is {self._wh.case}: the equation {both}."

    def _factors(self) -> Iterator[Block]:
        stated, sides = self.script.stated, [int(law.side < 0) for law in self.laws]
        words = "Let $S$ be the supremum of $X$ up to the killing time, and $I$ the infimum. "
        if self._wh.q == 0:
            finite = ("Both are infinite", "Only one is finite", "One at most is finite")
            words = "Let $S$ be the overall supremum of $X$, and $I$ the infimum. "
            words += f"{finite[len(sides)]}. "
        words += "The factor $φ_q^+(z)$ is the mean of $e^{zS}$, and $φ_q^−(z)$ that of $e^{zI}$."
        words += " Their product is $q/(q − ψ(z))$." * (self._wh.q != 0)
        yield stated(words, *(premises.FACTORS[i] for i in sides))
        if sides:
            yield stated("Here", *(premises.SPLIT[i] for i in sides), premises.COTANGENT)
        angles = *premises.WAVE, *premises.ANGLES, premises.ANGLE
        yield stated("With two constants $q_0$ and $D$, the angles are", *angles)
        yield stated("They also give the roots.", *ROOTS)

    def _law(self, law: Extremum) -> Iterator[Block]:
        stated, hat = self.script.stated, "_hat" * (law.side < 0)
        tau, m, variable = *(("τ", "m") if law.side > 0 else ("τ̂", "m̂")), law.label[1]
        yield stated(
            "The logarithm of its moment generating function is the integral of "
            rf"$\log(u/(u − z))$ against the Thorin measure ${tau}$. {_atoms(law)} "
            f"For $u > {'ρ' if law.side > 0 else '−ρ̂'}$, its mass up to $u$ is",
            f"F{hat}(u) = {MASSES[law.side]}",
        )
        yield stated(
            f"Its moments ${m}_k$, the integrals of $u^{{-k}}$, give the cumulants "
            rf"$κ_k({variable}) = (k − 1)!\, {m}_k$. Each is a combination of four constants, "
            "with algebraic coefficients.",
            *premises.CONSTANTS * (law == self.laws[0]),
            *HATTED * (law.side < 0),
        )
        yield from self._moments(law)
        header = [
            Symbol(f"m{hat}_k"),
            Name("cumulant", rf"\kappa_{{k}}({variable})"),
            Name("moment", rf"\mathbb{{E}}[{variable if law.side > 0 else f'({variable})'}^{{k}}]"),
        ]
        columns = [
            [f(k) for k in self._orders] for f in (law.thorin.moment, law.cumulant, law.moment)
        ]
        yield from self._numbered("k", header, columns)

    def _moments(self, law: Extremum) -> Iterator[Block]:
        """The closed forms as far as they are legible, or else the first one in letters."""
        names = symbols("T_0:4" if law.side > 0 else "T_hat_0:4")
        moments = [law.thorin.moment(k) for k in self._orders]
        forms: Iterable[Expr] = (_in_order(moment, names) for moment in moments)
        if self._numbers != "exact":
            is_plain = self._numbers == "auto" and (self._is_native or not law.free_symbols)
            forms = takewhile(_is_legible, forms) if is_plain else []
        if equations := list(map(Equation, moments, forms)):
            yield Paragraph("In those,", equations=equations)
            yield from assumed(moments[0].conditions, "This form needs ")
        elif law.roots.zeros_at_origin == 0:
            theta, sigma, kappa, mu, q = symbols("theta sigma kappa mu q")
            general = Extremum(theta, sigma, kappa, mu, q, law.side, ())
            first = Equation(moments[0], _in_order(general.thorin.moment(1), names))
            words = "" if self._is_native else _IN_NATIVE_LETTERS
            yield Paragraph(f"The first moment is{words}", equations=[first])
            yield from assumed(general.thorin.moment(1).conditions * bool(law.free_symbols), "for ")

    def _approximants(self, law: Extremum) -> Iterator[Block]:
        if law.free_symbols:
            return
        mixture = law.exponential_mixture(self._n)
        found: list[Approximant] = [mixture]
        words = f"A mixture of {many(mixture.n, 'exponential law')} matches "
        words += f"{many(mixture.matched_order, 'moment')}."
        if law.is_ggc:
            found.append(sum_ := law.gamma_convolution(self._n))
            words += f" A sum of {many(sum_.n, 'independent gamma variable')} matches "
            words += "all." if law.roots.is_gamma else f"{sum_.matched_order}."
        yield Paragraph(words + " The rates are the poles of Padé approximants.")
        headings = [("exponential rate", "weight"), ("gamma rate", "shape")]
        for x, heading in zip(found, headings, strict=False):
            header = [Name.of_words(word) for word in heading]
            yield from self._numbered("i", header, [x.rates, x.residues])

    def _identity(self) -> Iterator[Block]:
        proof = verify_cumulants(self._wh, len(self._orders))
        yield Paragraph(
            "The cumulants of $X$ at the exponential time $e(q)$ come from $ψ$ alone. They are the "
            "sums of those of the two factors:",
            equations=[cumulant_identity(proof)],
        )
        yield Paragraph(f"This is {proof.verdict}: {proof.evidence}.")
        header = [Name.of_words(word) for word in ("left side", "right side")]
        yield from self._numbered(
            "k", header, list(zip(*map(proof.sides, self._orders), strict=True))
        )

    def _numbered(
        self, index: str, header: Sequence[Side], columns: Sequence[Sequence[Expr]]
    ) -> Iterator[Table]:
        """Numbered rows of digits, or nothing if the values are formulas."""
        if not any(value.free_symbols for column in columns for value in column):
            rows = enumerate(zip(*evaluate(columns, self._digits), strict=True), 1)
            yield Table([Symbol(index), *header], [(i, *row) for i, row in rows])


def _in_order(moment: ThorinMoment, constants: Sequence[Symbol]) -> Expr:
    terms = Add.make_args(moment.in_terms_of(constants))
    ordered = [term for constant in constants for term in terms if term.has(constant)]
    return HeldSum(*ordered) if ordered else S.Zero


def _is_legible(moment: Expr) -> bool:
    if len(moment.free_symbols) > len(Add.make_args(moment)):  # more than the constants
        return bool(moment.count_ops() <= _MOST_OPERATIONS)
    pairs = (term.as_coeff_Mul() for term in Add.make_args(moment))
    return all(max(abs(x.p), x.q) < 10**8 and is_short(rest) for x, rest in pairs)


def _atoms(law: Extremum) -> str:
    """What the measure has besides its density, and whether it is positive."""
    pole, end = ("ζ", "ρ") if law.side > 0 else ("−ζ̂", "−ρ̂")
    words = f"The case decides whether it has an atom 1 at ${pole}$, or $1/2$ at ${end}$."
    with suppress(UndecidedError):
        atom = ("no atom", f"an atom $1/2$ at ${end}$", f"an atom 1 at ${pole}$")
        words = f"It has {atom[law.roots.near_sign + 1]}."
        kind = "positive, so the law is a" if law.is_ggc else "signed, so the law is no"
        words += f" It is {kind} generalized gamma convolution."
    return words
