"""Each command: its own flags, its help, and the answer that they ask for.

The library is imported inside each, so that help and a usage error need no SymPy.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from nigwh_sym.cli import flags
from nigwh_sym.cli.registry import command
from nigwh_sym.errors import InputError

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome
    from nigwh_sym.pages.answers.record import Answer

_PAPER = "--theta -1 --sigma 1 --kappa 187/64 --mu -4 --q 1"


@command("--theta -1 --sigma 1 --kappa 16 --mu 7/32 --q 19/64 --z 1+2i")
def factorize(
    job: Job, q: flags.Q, side: flags.Sides = None, z: flags.FactorPoints = None
) -> Outcome:
    """The case, the roots, both factors and their Thorin measures."""
    from nigwh_sym.pages.answers import laws

    return job.shown(laws.factorize(job.factorization(q), flags.read_sides(side), z or ()))


@command(f"{_PAPER} --order 3")
def moments(
    job: Job,
    q: flags.Q,
    side: flags.Sides = None,
    order: flags.MomentOrder = None,
    k: flags.Orders = None,
    method: flags.Method = "four_constants",
) -> Outcome:
    """Thorin moments in closed form, cumulants and moments."""
    from nigwh_sym.cli.jobs import read_order
    from nigwh_sym.pages.answers import laws

    if k and order is not None:
        raise InputError("Give --order for all orders up to one, or -k for single ones.")
    picked = list(dict.fromkeys(read_order(x, "k") for x in k or ()))
    highest = max(picked) if picked else read_order("4" if order is None else order)
    wh, sides = job.factorization(q), flags.read_sides(side)
    method = flags.chosen(method, "--method", flags.METHODS)

    def up_to(last: int) -> Answer:
        orders = [min(x, last) for x in picked] or range(1, last + 1)
        return laws.moments(wh, sides, orders, method, picked=bool(picked))

    return job.grown(up_to, highest)


@command(_PAPER)
def verify(
    job: Job,
    q: flags.Q,
    order: flags.ProofOrder = "9",
    n: flags.Instead = None,
    kind: flags.Kind = None,
    atom: flags.Atom = False,
) -> Outcome:
    """Prove the cumulant identity in exact arithmetic.

    With -n, approximants stand for the two laws, and the identity fails past the order that they
    match. The exit code is 1 unless it is proved.
    """
    from nigwh_sym.cli.jobs import read_order, read_stand_in
    from nigwh_sym.pages.answers import laws

    wh, using = job.factorization(q), read_stand_in(n, kind, atom)
    if order.strip().lower() == "all":
        return job.shown(laws.verify(wh, None, using))
    return job.grown(lambda last: laws.verify(wh, last, using), read_order(order))


@command(f"{_PAPER} -n 5")
def approximate(
    job: Job,
    q: flags.Q,
    side: flags.Side = None,
    n: flags.Terms = "5",
    kind: flags.Kind = None,
    atom: flags.Atom = False,
    pade: flags.Pade = False,
) -> Outcome:
    """An exponential mixture or a gamma convolution for a law."""
    from nigwh_sym.approximants.pade import read_terms
    from nigwh_sym.cli.jobs import read_approximation
    from nigwh_sym.pages.answers import laws

    wh, sides = job.factorization(q), flags.read_sides(side)

    def of_size(terms: int) -> Answer:
        return laws.approximate(wh, sides, read_approximation(terms, kind, atom), pade=pade)

    return job.grown(of_size, read_terms(n))


@command(f"{_PAPER} --x 0.46 --p 99%")
def distribution(
    job: Job,
    q: flags.Q,
    side: flags.Side = None,
    x: flags.Points = None,
    p: flags.Levels = None,
    z: flags.Transforms = None,
    n: flags.Instead = None,
    kind: flags.Kind = None,
    atom: flags.Atom = False,
) -> Outcome:
    """The cdf, tail, density, quantiles, mgf and cgf of a law.

    With none of --x, --p and --z, it gives the quantiles at 0.5, 0.9 and 0.99.
    """
    from nigwh_sym.cli.jobs import read_stand_in
    from nigwh_sym.pages.answers import laws

    points = laws.Points.read(x or (), p or (() if x or z else ("0.5", "0.9", "0.99")), z or ())
    wh, using = job.factorization(q), read_stand_in(n, kind, atom)
    return job.shown(laws.distribution(wh, flags.read_sides(side), using, points))


@command("--theta -1 --sigma 2 --kappa 1 --mu 3/2 --x 5 --x 10")
def ruin(job: Job, x: flags.Capitals = None, n: flags.Besides = None) -> Outcome:
    """The probability of ruin, its exponent and its constant."""
    from nigwh_sym.applications.ruin import Ruin
    from nigwh_sym.pages.answers import problems

    return job.shown(problems.ruin(Ruin(job.process), x or ["1"], n or ()))


def _perpetual(name: str, example: str) -> None:
    def price(
        job: Job,
        rate: flags.Rate,
        strike: flags.Strike = "100",
        spot: flags.Spots = None,
        risk_neutral: flags.RiskNeutral = False,
        dividend: flags.Dividend = None,
        n: flags.Besides = None,
    ) -> Outcome:
        from nigwh_sym.pages.answers import problems

        option = job.perpetual(name, rate, strike, risk_neutral, dividend)
        return job.shown(problems.perpetual(option, spot or (), n or ()))

    price.__name__ = name
    price.__doc__ = f"The boundary and the value of a perpetual American {name}."
    command(example)(price)


_perpetual("put", "--theta -1 --sigma 1/4 --kappa 1 --rate 1% --risk-neutral --spot 50")
_perpetual("call", "--alpha 15 --beta -5 --delta 1/2 --rate 5% --dividend 2% --spot 50")


@command(f"thorin-moment {_PAPER} -k 2")
def derive(
    job: Job,
    topic: flags.Topic,
    q: flags.TopicQ = None,
    side: flags.TopicSide = None,
    k: flags.TopicOrder = None,
    n: flags.TopicTerms = None,
    kind: flags.Kind = None,
    atom: flags.Atom = False,
    rate: flags.TopicRate = None,
    strike: flags.TopicStrike = None,
    risk_neutral: flags.RiskNeutral = False,
    dividend: flags.Dividend = None,
    symbolic: flags.Symbolic = False,
    case: flags.Case = None,
    check: flags.Check = False,
) -> Outcome:
    """A derivation, step by step.

    \b
    TOPIC is one of: case, thorin-measure, thorin-moment, cumulant-identity,
    hankel, factor, ruin, put, call.
    """
    from nigwh_sym.cli import documents

    law = {"q": q, "case": case, "side": side, "k": k, "n": n, "kind": kind, "atom": atom}
    market = {"rate": rate, "strike": strike, "risk_neutral": risk_neutral, "dividend": dividend}
    return documents.derive(job.in_letters() if symbolic else job, topic, law | market, check=check)


@command(f"{_PAPER} -o report.tex")
def report(
    job: Job,
    output: flags.Output,
    q: flags.ReportQ = None,
    title: flags.Title = None,
    order: flags.ReportOrder = None,
    n: flags.ReportTerms = None,
    symbolic: flags.Symbolic = False,
    case: flags.Case = None,
) -> Outcome:
    """One standalone .tex file, from the roots to the approximants.

    If anything fails, an existing file stays as it was.
    """
    from nigwh_sym.cli import documents

    job = job.in_letters() if symbolic else job
    given = {"title": title, "order": order, "n": n}
    return documents.report(job, job.factorization(q, case), output, given)
