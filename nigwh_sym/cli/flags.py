"""The flags. Every number stays text here: the library's reader gives it its meaning."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from nigwh_sym.errors import InputError

SIDES = ("supremum", "neg_infimum")
KINDS = ("exponential_mixture", "gamma_convolution")
METHODS = ("four_constants", "partial_fractions")
FORMATS = ("text", "latex", "json")
TOPICS = (
    *("case", "thorin_measure", "thorin_moment", "cumulant_identity"),
    *("hankel", "factor", "ruin", "put", "call"),
)
_SHORT = {
    **{"mixture": "exponential_mixture", "gamma": "gamma_convolution", "tex": "latex"},
    **{"measure": "thorin_measure", "moment": "thorin_moment", "identity": "cumulant_identity"},
}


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
Points = Annotated[Texts, _flag("A point for the cdf, sf and pdf. Repeatable.", "--x", "-x")]
Levels = Annotated[Texts, _flag("A probability for the quantile. Repeatable.", "--p", "-p")]
Transforms = Annotated[Texts, _flag("A point for the mgf and cgf. Repeatable.", "--z", "-z")]
Capitals = Annotated[Texts, _flag("The initial capital. Repeatable. Default: 1.", "--x", "-x")]
Strike = Annotated[str, _flag("The strike. Default: 100.", "--strike")]
RiskNeutral = Annotated[
    bool, Option("--risk-neutral", help="Use the exact martingale drift in place of --mu.")
]
Dividend = Annotated[Text, _flag("The dividend yield. It implies --risk-neutral.", "--dividend")]

Topic = Annotated[str, Argument(metavar="TOPIC", help="What to derive.", show_default=False)]
TopicQ = Annotated[Text, _flag("The rate q, for all topics but ruin, put and call.", "--q", "-q")]
TopicSide = Annotated[
    Text, _flag("supremum (the default) or neg_infimum.", "--side", metavar="SIDE")
]
TopicOrder = Annotated[Text, _count("The order k. Default: 1.", "--k", "-k", "--order")]
TopicTerms = Annotated[Text, _count("The number of terms, for hankel. Default: 2.", "--n", "-n")]
TopicRate = Annotated[Text, _flag("The rate of interest, for put and call.", "--rate")]
TopicStrike = Annotated[Text, _flag("The strike, for put and call. Default: 100.", "--strike")]
Symbolic = Annotated[
    bool, Option("--symbolic", help="Work in letters, for each parameter that is given no number.")
]
Case = Annotated[
    Text, _flag("The case, such as I-B, where letters leave it open.", "--case", metavar="CASE")
]
Check = Annotated[bool, Option("--check", help="Check each step, and exit with 1 if one fails.")]

Output = Annotated[
    str, _flag("The .tex file to write, or - for stdout.", "--output", "-o", metavar="FILE")
]
ReportQ = Annotated[Text, _flag("The rate q >= 0. Required unless --symbolic.", "--q", "-q")]
Title = Annotated[Text, _flag("The title, as plain text.", "--title", metavar="TEXT")]
ReportOrder = Annotated[Text, _count("The highest order of moments. Default: 4.", "--order")]
ReportTerms = Annotated[Text, _count("The terms of each approximant. Default: 3.", "--n", "-n")]


@dataclass(frozen=True)
class Market:
    """The flags of every option."""

    rate: Annotated[str, _flag("The rate of interest, such as 0.05 or 5%.", "--rate")]
    risk_neutral: RiskNeutral = False
    dividend: Dividend = None
    spot: Annotated[
        Texts, _flag("The stock's price. Repeatable. Default: the strike.", "--spot")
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
class Shared:
    """The flags of every command: the process, and the form of the output."""

    theta: Annotated[Text, _flag("The drift of the Brownian motion.", "--theta")] = None
    sigma: Annotated[Text, _flag("Its volatility, > 0.", "--sigma")] = None
    kappa: Annotated[Text, _flag("The variance of its clock, > 0.", "--kappa")] = None
    mu: Annotated[Text, _flag("The drift of the process. Default: 0.", "--mu")] = None
    alpha: Annotated[Text, _flag("Or instead: the steepness, > 0.", "--alpha")] = None
    beta: Annotated[Text, _flag("The asymmetry, with |beta| < alpha.", "--beta")] = None
    delta: Annotated[Text, _flag("The scale, > 0.", "--delta")] = None
    a: Annotated[Text, _flag("Or instead: a of scipy.stats.norminvgauss.", "--a")] = None
    b: Annotated[Text, _flag("SciPy's b, with |b| < a.", "--b")] = None
    loc: Annotated[Text, _flag("SciPy's loc. Default: 0.", "--loc")] = None
    scale: Annotated[Text, _flag("SciPy's scale. Default: 1.", "--scale")] = None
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


GROUPS = (Market, Shared)
