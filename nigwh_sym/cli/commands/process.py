"""The commands about the process itself, and about what it does by a fixed time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nigwh_sym.cli import flags
from nigwh_sym.cli.registry import STOCK, command
from nigwh_sym.errors import InputError

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome


@command("--a 1.2 --b -0.1 --loc 0.001 --scale 0.011 --time 252")
def convert(
    job: Job, h: flags.Esscher = None, space: flags.Space = "1", time: flags.Clock = "1"
) -> Outcome:
    """The parameters in the convention of each tool, tilted or scaled if you wish."""
    from nigwh_sym.pages.answers import fixed_time

    return job.shown(fixed_time.convert(job.process, h, space, time))


@command(f"{STOCK} --t 1/252 --x -0.1 --p 1%")
def marginal(
    job: Job, at: flags.Points, t: flags.Time = "1", order: flags.AlsoMoments = None
) -> Outcome:
    """The law of X at a time: cdf, density, quantiles, expected shortfall.

    With none of --x, --p and --z, it gives the quantiles at 0.01, 0.05, 0.5, 0.95 and 0.99.
    """
    from nigwh_sym.cli.jobs import read_orders
    from nigwh_sym.pages.answers import fixed_time, laws

    points = laws.Points.read(*at.or_levels("0.01", "0.05", "0.5", "0.95", "0.99"))
    return job.shown(fixed_time.marginal(job.process, t, points, read_orders(order)))


@command(f"{STOCK} --horizon 1 --side neg-infimum --x 0.2 --p 99%")
def extrema(
    job: Job,
    T: flags.Horizon,
    at: flags.Points,
    side: flags.Side = None,
    y: flags.Ends = None,
    order: flags.AlsoMoments = None,
) -> Outcome:
    """The laws of the supremum and the infimum up to a fixed time.

    With none of --x, --p and --z, it gives the quantiles at 0.5, 0.9 and 0.99.
    """
    from nigwh_sym.cli.jobs import read_orders
    from nigwh_sym.horizon.extrema import Horizon
    from nigwh_sym.pages.answers import fixed_time, laws

    if y and not at.x:
        raise InputError("The joint law needs a level for the supremum. Give --x with --y.")
    points, sides = laws.Points.read(*at.or_levels("0.5", "0.9", "0.99")), flags.read_sides(side)
    horizon, orders = Horizon(job.process, T), read_orders(order)
    return job.shown(fixed_time.extrema(horizon, sides or ["supremum"], points, y or (), orders))


@command(f"{STOCK} --level -0.2 --t 1/12 --t 1 --p 50%")
def passage(
    job: Job,
    level: flags.Level,
    t: flags.Times = None,
    p: flags.Levels = None,
    q: flags.Rates = None,
) -> Outcome:
    """The law of the time at which X first passes a level.

    With none of --t, --p and --q, it gives the law at the time 1.
    """
    from nigwh_sym.horizon.passage import FirstPassage
    from nigwh_sym.pages.answers import fixed_time

    times = t or (() if p or q else ["1"])
    return job.shown(fixed_time.passage(FirstPassage(job.process, level), times, p or (), q or ()))
