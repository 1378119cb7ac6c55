"""The commands about ruin and options."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nigwh_sym.cli import flags
from nigwh_sym.cli.registry import STOCK, command

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome


@command("--theta -1 --sigma 2 --kappa 1 --mu 3/2 --x 5 --x 10")
def ruin(
    job: Job, x: flags.Capitals = None, n: flags.Besides = None, horizon: flags.Horizons = None
) -> Outcome:
    """The probability of ruin, ever or by a time, its exponent and its constant."""
    from nigwh_sym.applications.ruin import Ruin
    from nigwh_sym.pages.answers import problems

    return job.shown(problems.ruin(Ruin(job.process), x or ["1"], n or (), horizon or ()))


@command("--theta -1 --sigma 1/4 --kappa 1 --rate 1% --risk-neutral --spot 50")
def put(
    job: Job, market: flags.Market, strike: flags.Strike = "100", n: flags.Besides = None
) -> Outcome:
    """The boundary and the value of a perpetual American put."""
    from nigwh_sym.pages.answers import options

    return job.shown(options.perpetual("put", job.quote(market), strike, n or ()))


@command(f"{STOCK} --rate 5% --dividend 2% --spot 50")
def call(
    job: Job, market: flags.Market, strike: flags.Strike = "100", n: flags.Besides = None
) -> Outcome:
    """The boundary and the value of a perpetual American call."""
    from nigwh_sym.pages.answers import options

    return job.shown(options.perpetual("call", job.quote(market), strike, n or ()))


@command(f"call {STOCK} --rate 5% --dividend 2% --maturity 1 --greeks")
def european(
    job: Job,
    payoff: flags.Payoff,
    market: flags.Market,
    maturity: flags.Maturity,
    strike: flags.Strike = "100",
) -> Outcome:
    """The value of a European call or put."""
    from nigwh_sym.pages.answers import options

    terms = {"strike": strike, "maturity": maturity}
    return job.shown(options.european(_read(payoff), job.quote(market), terms))


@command(f"call {STOCK} --rate 5% --risk-neutral -T 1 --barrier 80 --kind down-and-out")
def barrier(
    job: Job,
    payoff: flags.Payoff,
    market: flags.Market,
    maturity: flags.Maturity,
    barrier: flags.Barrier,
    kind: flags.Knock,
    strike: flags.Strike = "100",
) -> Outcome:
    """The value of a barrier call or put, monitored continuously."""
    from nigwh_sym.pages.answers import options

    knock = flags.chosen(kind, "--kind", flags.KNOCKS).replace("_", "-")
    terms = {"strike": strike, "maturity": maturity, "barrier": barrier}
    return job.shown(options.barrier(_read(payoff), job.quote(market), knock, terms))


@command(f"put {STOCK} --rate 5% --risk-neutral -T 1 --spot 100 --extremum 110")
def lookback(
    job: Job,
    payoff: flags.Payoff,
    market: flags.Market,
    maturity: flags.Maturity,
    strike: flags.FixedStrike = None,
    extremum: flags.Extremum = None,
) -> Outcome:
    """The value of a lookback call or put, monitored continuously."""
    from nigwh_sym.pages.answers import options

    terms = {"strike": strike, "maturity": maturity, "extremum": extremum}
    given = {name: text for name, text in terms.items() if text is not None}
    return job.shown(options.lookback(_read(payoff), job.quote(market), given))


def _read(payoff: str) -> str:
    return flags.chosen(payoff, "The payoff", flags.PAYOFFS)
