"""The commands that write a derivation or the report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from nigwh_sym.cli import flags
from nigwh_sym.cli.registry import PAPER, command

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome


@command(f"thorin-moment {PAPER} -k 2")
def derive(
    job: Job,
    topic: flags.Topic,
    lesson: flags.Lesson,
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
    horizon: flags.TopicHorizon = None,
    check: flags.Check = False,
) -> Outcome:
    """A derivation, step by step.

    \b
    TOPIC is one of: case, thorin-measure, thorin-moment, cumulant-identity,
    hankel, factor, horizon, ruin, put, call.
    """
    from nigwh_sym.cli import derived

    law = {"q": q, "horizon": horizon, "side": side, "k": k, "n": n, "kind": kind, "atom": atom}
    market = {"rate": rate, "strike": strike, "risk_neutral": risk_neutral, "dividend": dividend}
    return derived.derive(job, lesson, topic, law | market, check=check)


@command(f"{PAPER} -o report.tex")
def report(
    job: Job,
    output: flags.Output,
    lesson: flags.Lesson,
    q: flags.ReportQ = None,
    title: flags.Title = None,
    order: flags.ReportOrder = None,
    n: flags.ReportTerms = None,
    derivations: flags.Derivations = True,
) -> Outcome:
    """One standalone .tex file, with the results and their derivations.

    If anything fails, an existing file stays as it was.
    """
    from nigwh_sym.cli import derived

    given = {"title": title, "order": order, "n": n, "derivations": derivations}
    return derived.report(job, lesson, q, output, given)
