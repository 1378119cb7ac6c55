"""The commands that write a derivation or the report."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from nigwh_sym.cli import flags
from nigwh_sym.cli.registry import PAPER, command
from nigwh_sym.errors import InputError

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Job, Outcome


@command(f"thorin-moment {PAPER} -k 2")
def derive(
    job: Job,
    topic: flags.Topic,
    subject: flags.Subject,
    lesson: flags.Lesson,
    check: flags.Check = False,
) -> Outcome:
    """A derivation, step by step.

    \b
    TOPIC is one of: case, thorin-measure, thorin-moment, cumulant-identity,
    hankel, factor, horizon, ruin, put, call.
    """
    from nigwh_sym.cli import derived

    return derived.derive(job.taught(lesson), topic, subject, lesson, check=check)


@command(f"{PAPER} -o report.tex")
def report(
    job: Job,
    output: flags.Output,
    lesson: flags.Lesson,
    q: flags.ReportQ = None,
    title: flags.Title = None,
    order: flags.ReportOrder = "4",
    n: flags.ReportTerms = "3",
    derivations: flags.Derivations = True,
) -> Outcome:
    """One standalone .tex file, with the results and their derivations.

    If anything fails, an existing file stays as it was.
    """
    from nigwh_sym.cli import derived
    from nigwh_sym.cli.jobs import read_order
    from nigwh_sym.pages.report import report as source
    from nigwh_sym.typesetting.numbers import read_numbers

    if job.flags.width is not None or job.flags.exact is not None:
        raise InputError("The report has its own page. Leave out --width, --exact and --no-exact.")
    write = partial(
        source,
        job.taught(lesson).factorization(q, lesson.case),
        title,
        order=read_order(order),
        n=read_order(n, "n"),
        digits=job.digits,
        numbers=read_numbers(flags.chosen(lesson.numbers, "--numbers", flags.NUMBERS)),
        substitutions=lesson.substitutions,
        derivations=derivations,
    )
    return derived.delivered(job, write, output)
