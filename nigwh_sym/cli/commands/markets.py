"""The commands about ruin and options."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nigwh_sym.cli import flags
from nigwh_sym.cli.registry import STOCK, command

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome


@command("--theta -1 --sigma 2 --kappa 1 --mu 3/2 --x 5 --x 10")
def ruin(job: Job, x: flags.Capitals = None, n: flags.Besides = None) -> Outcome:
    """The probability of ruin, its exponent and its constant."""
    from nigwh_sym.applications.ruin import Ruin
    from nigwh_sym.pages.answers import problems

    return job.shown(problems.ruin(Ruin(job.process), x or ["1"], n or ()))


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
