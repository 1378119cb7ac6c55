"""The commands about the factorization and its two laws."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nigwh_sym.cli import flags
from nigwh_sym.cli.registry import PAPER, command
from nigwh_sym.errors import InputError

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome
    from nigwh_sym.pages.answers.record import Answer


@command("--theta -1 --sigma 1 --kappa 16 --mu 7/32 --q 19/64 --z 1+2i")
def factorize(
    job: Job, q: flags.Q, side: flags.Sides = None, z: flags.FactorPoints = None
) -> Outcome:
    """The case, the roots, both factors and their Thorin measures."""
    from nigwh_sym.pages.answers import laws

    return job.shown(laws.factorize(job.factorization(q), flags.read_sides(side), z or ()))


@command(f"{PAPER} --order 3")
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


@command(PAPER)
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


@command(f"{PAPER} -n 5")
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


@command(f"{PAPER} --x 0.46 --p 99%")
def distribution(
    job: Job,
    q: flags.Q,
    at: flags.Points,
    side: flags.Side = None,
    n: flags.Instead = None,
    kind: flags.Kind = None,
    atom: flags.Atom = False,
) -> Outcome:
    """The cdf, tail, density, quantiles, mgf and cgf of a law.

    With none of --x, --p and --z, it gives the quantiles at 0.5, 0.9 and 0.99.
    """
    from nigwh_sym.cli.jobs import read_stand_in
    from nigwh_sym.pages.answers import laws

    points = laws.Points.read(*at.or_levels("0.5", "0.9", "0.99"))
    wh, using = job.factorization(q), read_stand_in(n, kind, atom)
    return job.shown(laws.distribution(wh, flags.read_sides(side), using, points))
