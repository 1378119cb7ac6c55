"""The results of a factorization, as sections of a report: formulas in letters, then numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile

from sympy import (
    Add,
    Eq,
    Expr,
    Function,
    Integral,
    Rel,
    S,
    Symbol,
    atan,
    cot,
    pi,
    sin,
    sqrt,
    symbols,
)

from nigwh_sym.approximants.pade import Approximant
from nigwh_sym.derivations.frame import Inline, assumed, closing, listed
from nigwh_sym.documents import Block, Equation, Name, Paragraph, Section, Side, Table
from nigwh_sym.errors import InputError, UndecidedError
from nigwh_sym.pages.letters import Letter, Letters, Y
from nigwh_sym.pages.objects import cumulant_identity
from nigwh_sym.pages.wording import described
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.quantities.quantity import bound_variable, guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.moments import ThorinMoment
from nigwh_sym.theory.process import origin_of
from nigwh_sym.theory.wiener_hopf import WienerHopf, extremum
from nigwh_sym.typesetting import inline
from nigwh_sym.typesetting.numbers import Numbers, is_short
from nigwh_sym.typesetting.ordering import HeldProduct, HeldSum
from nigwh_sym.verification.identities import verify_cumulants

_MOST_OPERATIONS = 600  # in a moment, which then takes about ten lines
_IN_NATIVE_LETTERS = r", with $θ = βδ/γ$, $σ = \sqrt{δ/γ}$ and $κ = 1/(δγ)$,"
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
        self.laws = [law for side in (1, -1) if (law := _finite(wh, side)) is not None]
        self._is_native = origin_of(wh.process).constructor == "NIG"
        self._at = Letters(wh.process, wh.q, in_general=True)
        self._z, self._u = (Symbol(self._free(name)) for name in "zu")

    def _free(self, name: str) -> str:
        return str(bound_variable(name, *self._wh.process.parameters, self._wh.q).name)

    def sections(self) -> Iterator[Section]:
        yield Section("The exponent and the case", list(self._roots()))
        yield Section("The factors", [*self._factors(), *self._values()])
        for law in self.laws:
            name = described(law)
            yield Section(f"The law of {name}", [*self._law(law), *self._approximants(law)])
        if self._wh.q != 0:
            yield Section("The cumulant identity", list(self._identity()))

    def _roots(self) -> Iterator[Block]:
        at, z = self._at, self._z
        under = sqrt(HeldSum(at.alpha**2, -(HeldSum(at.beta, z) ** 2)), evaluate=False)
        psi = HeldSum(at.mu * z, HeldProduct(at.delta, HeldSum(at.gamma, -under)))
        letters = (
            r"$α = \sqrt{θ^2 + σ^2/κ}/σ^2$, $β = θ/σ^2$, $δ = σ/\sqrt{κ}$ and " * self._is_native
        )
        yield Paragraph(
            rf"With {letters}$γ = \sqrt{{α^2 − β^2}}$, the Laplace exponent of $X$ is",
            equations=[Equation(Function("psi")(z), psi)],
        )
        yield Paragraph(
            f"It exists in the strip from $ρ̂ = −α − β$ to $ρ = α − β$. Squaring $ψ({z}) = q$ gives "
            f"a quadratic, with the roots $ζ̂$ and $ζ$. {self._case()}"
        )

    def _values(self) -> list[Block]:
        """The letters so far. In symbols, only those that the text has not defined."""
        at, X, wh = self._at, self._wh.process, self._wh
        letters = [
            at.alpha,
            at.beta,
            at.delta,
            at.mu,
            at.gamma,
            at.q0,
            at.radius,
            at.w0,
            at.v,
            at.chi,
        ]
        is_plain = all(map(is_short, (*X.parameters, wh.q)))
        values: list[tuple[Side, Expr]] = []
        for i, x in enumerate(letters):
            if isinstance(x, Letter) and (not x.free_symbols or (i < 4 and not self._is_native)):
                values.append((x, guarded(unfold(x.value)) if is_plain else x.value))
        names = "rho", "rho_hat", "zeta", "zeta_hat", "theta", "sigma", "kappa"
        others = X.rho, X.rho_hat, wh.zeta, wh.zeta_hat, *X.parameters[:3]
        count = 4 if self._is_native else 7
        values += [
            (Symbol(k), x) for k, x in zip(names[:count], others, strict=False) if x.is_number
        ]
        return closing(values, self._numbers, self._digits)

    def _case(self) -> str:
        try:
            near, far = self._wh.case.signs
        except UndecidedError:
            return "The symbols leave open which of them solve the equation itself: the case."
        right, left = _SOLVES[near].format(">", "ζ", "ρ"), _SOLVES[far].format("<", "ζ̂", "ρ̂")
        both = "is solved by both" if near == far == 1 else f"{right}, and {left}"
        return f"The case is {self._wh.case}: the equation {both}."

    def _factors(self) -> Iterator[Block]:
        at, z, t = self._at, self._z, Symbol(self._free("t"))
        sides = [Letters(law.process, law.q, law.side, in_general=True) for law in self.laws]
        words = "Let $S$ be the supremum of $X$ up to that time, and $I$ the infimum. "
        if self._wh.q == 0:
            words = "Let $S$ be the overall supremum of $X$, and $I$ the infimum. "
            words += ("Both are infinite. ", "Only one is finite. ", "One at most is finite. ")[
                len(sides)
            ]
        words += f"The factor $φ_q^+({z})$ is the mean of $e^{{{z}S}}$, "
        words += f"and $φ_q^−({z})$ that of $e^{{{z}I}}$."
        words += f" Their product is $q/(q − ψ({z}))$." * (self._wh.q != 0)
        names = {1: Function("phi_plus")(z), -1: Function("phi_minus")(z)}
        yield Paragraph(
            words, equations=[Equation(names[x.side], x.mgf(x.side * z)) for x in sides]
        )
        if sides:
            k = Equation(Function("K")(Y), Integral(t / 2 * cot(t / 2), (t, 0, Y)))
            yield Paragraph("Here", equations=[*(_defined(x.split(Y, x.side)) for x in sides), k])
        q0, radius = (_in_text(_defined(x)) for x in (at.q0, at.radius))
        angles = map(_defined, [at.w(z), at.w0, at.v, at.chi])
        yield Paragraph("With ", q0, " and ", radius, ", the angles are", equations=[*angles])
        yield Paragraph(r"The roots are $ζ = −β − α \cos(χ + v)$ and $ζ̂ = −β − α \cos(χ − v)$.")

    def _law(self, law: Extremum) -> Iterator[Block]:
        u, hat = self._u, "_hat" * (law.side < 0)
        tau, m = ("τ", "m") if law.side > 0 else ("τ̂", "m̂")
        at, variable = Letters(law.process, law.q, law.side), law.label[1]
        mass = Name(f"tau{hat}((0, {u}])", f"{inline(Symbol('tau' + hat))}((0, {inline(u)}])")
        line = HeldSum(at.delta * at.gamma, law.side * at.mu * u, *[-at.q] * (law.q != 0))
        root = sqrt(HeldSum(HeldSum(u, law.side * at.beta) ** 2, -(at.alpha**2)), evaluate=False)
        angle = atan(HeldProduct(line, 1 / at.delta, 1 / root), evaluate=False)
        yield Paragraph(
            f"The logarithm of its moment generating function is the integral of "
            f"$\\log({u}/({u} − {self._z}))$ against the Thorin measure ${tau}$. {_atoms(law)} "
            f"For ${u} > {'ρ' if law.side > 0 else '−ρ̂'}$,",
            equations=[Equation(mass, HeldSum(S.Half, angle / pi))],
        )
        words = f"Its moments ${m}_k$, the integrals of ${u}^{{-k}}$, give the cumulants "
        yield from self._moments(law, rf"{words}$κ_k({variable}) = (k − 1)!\, {m}_k$. ")
        header = [
            Symbol(f"m{hat}_k"),
            _of(r"\kappa_{k}({})", law),
            _of(r"\mathbb{E}[({})^{k}]", law),
        ]
        columns = [
            [f(k) for k in self._orders] for f in (law.thorin.moment, law.cumulant, law.moment)
        ]
        yield from self._numbered("k", header, columns)

    def _moments(self, law: Extremum, lead: str) -> Iterator[Block]:
        """The closed forms as far as they are legible, or else the first one in letters."""
        names = symbols("T_0:4" if law.side > 0 else "T_hat_0:4")
        four: list[Inline] = ["$T̂_0 = 1 − T_0$, $T̂_1 = T_1$, $T̂_2 = 1 − T_2$ and $T̂_3 = T_3$"]
        if law == self.laws[0]:
            four = listed(
                [
                    [_in_text(Equation(*x))]
                    for x in zip(names, self.constants(law.side), strict=True)
                ]
            )
        yield Paragraph(lead, "Each is a combination of ", *four, ", with algebraic coefficients.")
        moments = [law.thorin.moment(k) for k in self._orders]
        forms: Iterable[Expr] = (_in_order(moment, names) for moment in moments)
        if self._numbers != "exact":
            is_plain = self._numbers == "auto" and (self._is_native or not law.free_symbols)
            forms = takewhile(_is_legible, forms) if is_plain else []
        if equations := list(map(Equation, moments, forms)):
            yield from [*equations, *assumed(moments[0].conditions, "This form needs ")]
        elif law.roots.zeros_at_origin == 0:
            theta, sigma, kappa, mu, q = symbols("theta sigma kappa mu q")
            general = Extremum(theta, sigma, kappa, mu, q, law.side, ())
            first = Equation(moments[0], _in_order(general.thorin.moment(1), names))
            words = "" if self._is_native else _IN_NATIVE_LETTERS
            yield Paragraph(f"The first moment is{words}", equations=[first])
            yield from assumed(general.thorin.moment(1).conditions * bool(law.free_symbols), "for ")

    def constants(self, side: int) -> list[Expr]:
        """T₀, …, T₃ of the supremum or of −I, in the angles."""
        at = self._at
        chi, w0 = (x / pi if side > 0 else 1 - x / pi for x in (at.chi, at.w0))
        wave = HeldProduct(at.v, at.radius, sin(at.v, evaluate=False), 1 / pi, 1 / at.gamma)
        return [chi, wave, w0, 1 / (pi * at.gamma)]

    def _approximants(self, law: Extremum) -> Iterator[Block]:
        if law.free_symbols:
            return
        mixture = law.exponential_mixture(self._n)
        found: list[Approximant] = [mixture]
        words = f"A mixture of {_many(mixture.n, 'exponential law')} matches "
        words += f"{_many(mixture.matched_order, 'moment')}."
        if law.is_ggc:
            found.append(sum_ := law.gamma_convolution(self._n))
            words += f" A sum of {_many(sum_.n, 'independent gamma variable')} matches "
            words += "all." if law.roots.is_gamma else f"{sum_.matched_order}."
        yield Paragraph(words + " The rates are the poles of Padé approximants.")
        headings = [("exponential rate", "weight"), ("gamma rate", "shape")]
        for x, heading in zip(found, headings, strict=False):
            header = [Name(word, rf"\text{{{word}}}") for word in heading]
            yield from self._numbered("i", header, [x.rates, x.residues])

    def _identity(self) -> Iterator[Block]:
        proof = verify_cumulants(self._wh, len(self._orders))
        yield Paragraph(
            "The cumulants of $X$ at the exponential time $e(q)$ come from $ψ$ alone. They are the "
            "sums of those of the two factors:",
            equations=[cumulant_identity(proof)],
        )
        yield Paragraph(f"This is {proof.verdict}: {proof.evidence}.")
        header = [Name(word, rf"\text{{{word}}}") for word in ("left side", "right side")]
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


def _finite(wh: WienerHopf, side: int) -> Extremum | None:
    with suppress(InputError):
        return extremum(wh, side)
    return None


def _defined(letter: Letter) -> Equation:
    return Equation(letter, letter.definition)


def _in_text(equation: Equation) -> Rel:
    return Eq(*equation.sides, evaluate=False)


def _of(template: str, law: Extremum) -> Name:
    """Something of the law's variable, which needs brackets only if it is −I."""
    tex = template.replace("({})", f"({law.label[1]})").replace("[(S)", "[S")
    return Name(tex, tex)


def _in_order(moment: ThorinMoment, constants: Sequence[Symbol]) -> Expr:
    terms = Add.make_args(moment.in_terms_of(constants))
    ordered = [term for constant in constants for term in terms if term.has(constant)]
    return HeldSum(*ordered) if ordered else S.Zero


def _is_legible(moment: Expr) -> bool:
    if len(moment.free_symbols) > len(Add.make_args(moment)):  # more than the constants
        return bool(moment.count_ops() <= _MOST_OPERATIONS)
    pairs = (term.as_coeff_Mul() for term in Add.make_args(moment))
    return all(max(abs(x.p), x.q) < 10**8 and is_short(rest) for x, rest in pairs)


def _many(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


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
