"""The two commands whose text the library writes itself: a derivation and the report."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from nigwh_sym import derive as derivation_of
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.cli.files import write_whole
from nigwh_sym.cli.flags import NUMBERS, TOPICS, Lesson, Subject, chosen, listed, read_sides
from nigwh_sym.cli.jobs import Job, Outcome, read_approximation, read_order
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.documents import Paragraph, Section, as_json
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.extrema import Horizon
from nigwh_sym.pages.answers import derivations
from nigwh_sym.pages.answers.laws import laws_of
from nigwh_sym.pages.answers.options import PERPETUAL
from nigwh_sym.pages.answers.record import parameters

# The flags that each topic takes.
_TAKES = {
    "case": ("q", "case"),
    "thorin_measure": ("q", "case", "side"),
    "thorin_moment": ("q", "case", "side", "k"),
    "cumulant_identity": ("q", "case", "k"),
    "hankel": ("q", "case", "side", "n", "kind", "atom"),
    "factor": ("q", "case", "side"),
    "horizon": ("horizon", "side"),
    "ruin": ("case",),
    "put": ("strike", "case"),
    "call": ("strike", "case"),
}


def derive(job: Job, topic: str, subject: Subject, lesson: Lesson, *, check: bool) -> Outcome:
    topic, numbers = (
        chosen(topic, "The topic", TOPICS),
        chosen(lesson.numbers, "--numbers", NUMBERS),
    )
    flags = vars(subject) | {"case": lesson.case}
    given = [name for name, value in flags.items() if value not in (None, False)]
    takes, name = _TAKES[topic], topic.replace("_", "-")
    if unused := [flag for flag in given if flag not in takes]:
        raise InputError(f"`derive {name}` has no use for {listed(unused)}. Leave that out.")
    for needed in ("q", "horizon"):
        if needed in takes and needed not in given and not job.is_symbolic:
            raise InputError(f"`derive {name}` needs --{needed}, or --symbolic.")

    derivation, opening = _derived(job, topic, subject, lesson.case)
    job.progress.begin("checking")
    checked = derivation.check() if check else None
    job.progress.begin("writing")
    if job.format == "json":
        return job.shown(derivations.derived(topic, opening, derivation, checked))
    if job.flags.digits is not None:
        derivation = replace(derivation, digits=job.digits)
    page = derivation.document(numbers=numbers, substitutions=lesson.substitutions)
    if checked is not None:
        page = replace(page, blocks=[*page.blocks, derivations.findings(checked)])
    return Outcome(job.written(page), checked is None or checked.holds)


def _derived(job: Job, topic: str, of: Subject, case: str | None) -> tuple[Derivation, Section]:
    sides = read_sides(None if of.side is None else [of.side])
    if topic == "horizon":
        fixed = Horizon(job.process, job.value("T", of.horizon))
        derivation = derivation_of.horizon(getattr(fixed, sides[0]) if sides else fixed)
        return derivation, parameters(fixed.process, horizon=fixed.time)
    if topic == "ruin":
        return derivation_of.ruin(Ruin(job.process, case)), parameters(job.process)
    if topic in PERPETUAL:
        strike = (
            100 if of.strike is None and not job.is_symbolic else job.value("strike", of.strike)
        )
        option = PERPETUAL[topic](job.stock, rate=job.rate, strike=strike, case=case)
        opening = parameters(job.stock, rate=option.rate, strike=option.strike)
        return derivation_of.perpetual(option), opening
    wh, k = job.factorization(of.q, case), 1 if of.k is None else read_order(of.k, "k")
    opening = parameters(wh.process, q=wh.q)
    if topic == "case":
        return derivation_of.case(wh), opening
    if topic == "cumulant_identity":
        return derivation_of.cumulant_identity(wh, k), opening
    (law,) = laws_of(wh, sides, most=1).values()
    if topic == "thorin_moment":
        return derivation_of.thorin_moment(law, k), opening
    if topic == "hankel":
        using = read_approximation(2 if of.n is None else of.n, of.kind, of.atom)
        return derivation_of.hankel(using.of(law)), opening
    return getattr(derivation_of, topic)(law), opening


def delivered(job: Job, source: Callable[[], str], output: str) -> Outcome:
    """The report in its file, or on stdout."""

    def receipt(**facts: str) -> Outcome:
        block = Paragraph(facts={"command": "report", "digits": job.digits, **facts})
        return Outcome(as_json(Section("", [block])) + "\n")

    # Followed as a link, /dev/stdout would replace a log that the shell is appending to.
    if output in ("-", "/dev/stdout"):
        return receipt(latex=source()) if job.format == "json" else Outcome(source())
    if output.lower().endswith(".pdf"):
        raise InputError("The report is LaTeX source. Give a .tex file, and run pdflatex on that.")
    write_whole(output, source)
    return receipt(file=output) if job.format == "json" else Outcome("", message=f"wrote {output}")
