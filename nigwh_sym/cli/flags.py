"""The flags. Every number stays text here: the library's reader gives it its meaning."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from typer import Argument, Option

from nigwh_sym.errors import InputError

SIDES = ("supremum", "neg_infimum")
KINDS = ("exponential_mixture", "gamma_convolution")
METHODS = ("four_constants", "partial_fractions")
KNOCKS = ("down_and_out", "down_and_in", "up_and_out", "up_and_in")
PAYOFFS = ("call", "put")
NUMBERS = ("auto", "exact", "decimal")
FORMATS = ("text", "latex", "json")
TOPICS = (
    *("case", "thorin_measure", "thorin_moment", "cumulant_identity"),
    *("hankel", "factor", "horizon", "ruin", "put", "call"),
)
_SHORT = {
    **{"mixture": "exponential_mixture", "gamma": "gamma_convolution", "tex": "latex"},
    **{"measure": "thorin_measure", "moment": "thorin_moment", "identity": "cumulant_identity"},
}


class Way(NamedTuple):
    """A way to give the process: a constructor of `NIG`, and the flags that it needs and allows."""

    constructor: str
    needed: tuple[str, ...]
    allowed: tuple[str, ...]
    source: str

    def __str__(self) -> str:
        return f"{listed(self.needed)} [{listed(self.allowed)}]"


WAYS = (
    Way("NIG", ("theta", "sigma", "kappa"), ("mu",), "Brownian motion on a random clock"),
    Way("from_alpha_beta", ("alpha", "beta", "delta"), ("mu",), "steepness, asymmetry and scale"),
    Way("from_scipy", ("a", "b"), ("loc", "scale"), "SciPy's norminvgauss"),
    Way("from_ghyp", ("alpha_bar", "sigma", "gamma"), ("mu",), "R's ghyp"),
    Way("from_rugarch", ("sigma", "skew", "shape"), ("mu",), "R's rugarch"),
    Way("from_moments", ("variance", "skewness", "excess_kurtosis"), ("mean",), "at time 1"),
)
PROCESS = tuple(dict.fromkeys(name for way in WAYS for name in way.needed + way.allowed))


def process_flag(name: str) -> object:
    """The help lists these by way, and not one by one."""
    return Annotated[str | None, Option(listed([name]), hidden=True)]


def chosen(text: str, name: str, choices: tuple[str, ...]) -> str:
    """One of the choices, in any case, with a hyphen or an underscore, or by its short name.

    >>> chosen("Neg-Infimum", "--side", SIDES), chosen("gamma", "--kind", KINDS)
    ('neg_infimum', 'gamma_convolution')
    """
    plain = text.strip().lower().replace("-", "_")
    if (found := _SHORT.get(plain, plain)) not in choices:
        raise InputError(f"{name} {text[:60]!r} is none of {', '.join(choices)}.")
    return found


def read_sides(sides: list[str] | None) -> list[str]:
    return [chosen(side, "--side", SIDES) for side in sides or ()]


def listed(names: Iterable[str]) -> str:
    return " ".join("--" + name.replace("_", "-") for name in names)


def _flag(help: str, *names: str, metavar: str = "NUMBER") -> object:
    return Option(*names, help=help, metavar=metavar, show_default=False)


def _count(help: str, *names: str) -> object:
    return _flag(help, *names, metavar="COUNT")


Text = str | None
Texts = list[str] | None

Q = Annotated[str, _flag("The rate q >= 0 of the exponential time.", "--q", "-q")]
Sides = Annotated[
    Texts, _flag("supremum or neg_infimum. Repeatable. Default: both.", "--side", metavar="SIDE")
]
Side = Annotated[
    Texts, _flag("supremum (the default) or neg_infimum. Repeatable.", "--side", metavar="SIDE")
]
FactorPoints = Annotated[
    Texts, _flag("A real or complex z to evaluate at. Repeatable.", "--z", "-z")
]
MomentOrder = Annotated[Text, _count("All orders up to this one. Default: 4.", "--order")]
Orders = Annotated[
    Texts, _count("This order alone, with its closed form. Repeatable.", "--k", "-k")
]
Method = Annotated[
    str, _flag("four_constants (the default) or partial_fractions.", "--method", metavar="METHOD")
]
ProofOrder = Annotated[str, _count("The highest order, or `all`. Default: 9.", "--order")]
Terms = Annotated[str, _count("The number of terms. Default: 5.", "--n", "-n")]
Instead = Annotated[
    Text, _count("Use the approximant of n terms in place of the law.", "--n", "-n")
]
Besides = Annotated[Texts, _count("Add the n-term approximation. Repeatable.", "--n", "-n")]
Kind = Annotated[
    Text, _flag("exponential_mixture (the default) or gamma_convolution.", "--kind", metavar="KIND")
]
Atom = Annotated[bool, Option("--atom", help="Give the mixture an atom at 0, for one more moment.")]
Pade = Annotated[bool, Option("--pade", help="Add the coefficients of the Pade approximant.")]
Time = Annotated[str, _flag("The time. Default: 1.", "--t", "-t")]
AlsoMoments = Annotated[Text, _count("Add the cumulants and moments up to this order.", "--order")]
Esscher = Annotated[Text, _flag("Tilt the process first: beta + h.", "--esscher")]
Space = Annotated[str, _flag("Multiply the process by this. A negative mirrors it.", "--space")]
Clock = Annotated[str, _flag("The new unit of time, such as 252 for days to years.", "--time")]
Payoff = Annotated[str, Argument(metavar="PAYOFF", help="call or put.", show_default=False)]
Maturity = Annotated[str, _flag("The time to expiry.", "--maturity", "-T")]
Horizon = Annotated[str, _flag("The time up to which X is watched.", "--horizon", "-T")]
Horizons = Annotated[Texts, _flag("Add ruin by this time. Repeatable.", "--horizon", "-T")]
Ends = Annotated[Texts, _flag("Add P(S_T <= x, X_T <= y) for each --x. Repeatable.", "--y", "-y")]
Level = Annotated[str, _flag("The level. A negative one is passed downwards.", "--level")]
Times = Annotated[Texts, _flag("A time for the cdf, sf and pdf. Repeatable.", "--t", "-t")]
Levels = Annotated[Texts, _flag("A probability for the quantile. Repeatable.", "--p", "-p")]
Rates = Annotated[Texts, _flag("A rate for the Laplace transform. Repeatable.", "--q", "-q")]
Barrier = Annotated[str, _flag("The price that knocks the option in or out.", "--barrier")]
Knock = Annotated[
    str, _flag("down-and-out, down-and-in, up-and-out or up-and-in.", "--kind", metavar="KIND")
]
FixedStrike = Annotated[Text, _flag("The strike. Default: a floating one.", "--strike")]
Extremum = Annotated[Text, _flag("The highest or lowest price so far.", "--extremum")]
Capitals = Annotated[Texts, _flag("The initial capital. Repeatable. Default: 1.", "--x", "-x")]
Strike = Annotated[str, _flag("The strike. Default: 100.", "--strike")]

Topic = Annotated[str, Argument(metavar="TOPIC", help="What to derive.", show_default=False)]
Check = Annotated[bool, Option("--check", help="Check each step, and exit with 1 if one fails.")]

Output = Annotated[
    str, _flag("The .tex file to write, or - for stdout.", "--output", "-o", metavar="FILE")
]
Derivations = Annotated[
    bool, Option("--derivations/--no-derivations", help="Without them, it has the results alone.")
]
ReportQ = Annotated[Text, _flag("The rate q >= 0. Required unless --symbolic.", "--q", "-q")]
Title = Annotated[Text, _flag("The title, as plain text.", "--title", metavar="TEXT")]
ReportOrder = Annotated[str, _count("The highest order of moments. Default: 4.", "--order")]
ReportTerms = Annotated[str, _count("The terms of each approximant. Default: 3.", "--n", "-n")]


@dataclass(frozen=True)
class Points:
    """Where a law is wanted."""

    x: Annotated[Texts, _flag("A point for the cdf, sf and pdf. Repeatable.", "--x", "-x")] = None
    p: Levels = None
    z: Annotated[Texts, _flag("A point for the mgf and cgf. Repeatable.", "--z", "-z")] = None

    def or_levels(self, *levels: str) -> tuple[list[str], list[str], list[str]]:
        """x, p and z. With none of them, p has these levels."""
        return self.x or [], self.p or ([] if self.x or self.z else [*levels]), self.z or []


@dataclass(frozen=True)
class Drift:
    """The flags of every command that stand in for --mu."""

    risk_neutral: Annotated[
        bool, Option("--risk-neutral", help="Use the martingale drift for --rate in place of --mu.")
    ] = False
    rate: Annotated[
        Text, _flag("The rate of interest, such as 5%. Every option needs it.", "--rate")
    ] = None
    dividend: Annotated[
        Text, _flag("The dividend yield. It implies --risk-neutral.", "--dividend")
    ] = None

    @property
    def is_neutral(self) -> bool:
        return self.risk_neutral or self.dividend is not None


@dataclass(frozen=True)
class Market:
    """The flags of every option."""

    spot: Annotated[
        Texts, _flag("The stock's price. Repeatable. Default: the strike, or 100.", "--spot")
    ] = None
    greeks: Annotated[
        bool, Option("--greeks", help="Add delta, gamma and the derivative in every input.")
    ] = False
    diff: Annotated[
        Texts,
        _flag(
            "Add the derivative in this input, such as sigma. Repeatable.", "--diff", metavar="NAME"
        ),
    ] = None


@dataclass(frozen=True)
class Subject:
    """What a derivation is about. Each topic takes some of these."""

    q: Annotated[Text, _flag("The rate q, for the first six topics.", "--q", "-q")] = None
    side: Annotated[
        Text, _flag("supremum (the default) or neg_infimum.", "--side", metavar="SIDE")
    ] = None
    k: Annotated[Text, _count("The order k. Default: 1.", "--k", "-k", "--order")] = None
    n: Annotated[Text, _count("The number of terms, for hankel. Default: 2.", "--n", "-n")] = None
    kind: Kind = None
    atom: Atom = False
    horizon: Annotated[Text, _flag("The fixed time, for horizon.", "--horizon", "-T")] = None
    strike: Annotated[Text, _flag("The strike, for put and call. Default: 100.", "--strike")] = None


@dataclass(frozen=True)
class Lesson:
    """The flags of a derivation and of the report."""

    symbolic: Annotated[
        bool,
        Option("--symbolic", help="Work in letters, for each parameter that is given no number."),
    ] = False
    case: Annotated[
        Text, _flag("The case, such as I-B, where letters leave it open.", "--case", metavar="CASE")
    ] = None
    numbers: Annotated[
        str, _flag("auto (the default), exact or decimal.", "--numbers", metavar="FORM")
    ] = "auto"
    substitutions: Annotated[
        bool | None,
        Option(
            "--substitutions/--no-substitutions",
            help="Put the numbers into each formula. Default: where that is short.",
            show_default=False,
        ),
    ] = None


@dataclass(frozen=True)
class Shared:
    """The flags of every command, for the form of the output."""

    digits: Annotated[Text, _count("Significant digits. Default: 15.", "--digits")] = None
    format: Annotated[
        str, _flag("text (the default), latex or json.", "--format", metavar="FORMAT")
    ] = "text"
    exact: Annotated[
        bool | None,
        Option(
            "--exact/--no-exact",
            help="Write out every closed form, or none. Default: those that are short enough.",
            show_default=False,
        ),
    ] = None
    width: Annotated[
        Text, _flag("The width of LaTeX output. Default: 345.", "--width", metavar="POINTS")
    ] = None
    progress: Annotated[
        bool | None,
        Option(
            "--progress/--no-progress",
            help="A progress bar on long work. Default: if stderr is a terminal.",
            show_default=False,
        ),
    ] = None


GROUPS = (Drift, Lesson, Market, Points, Shared, Subject)
