"""The two commands whose text the library writes itself: a derivation and the report."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from nigwh_sym import derive as derivation_of
from nigwh_sym.applications.ruin import Ruin
from nigwh_sym.cli.files import write_whole
from nigwh_sym.cli.flags import TOPICS, Text, chosen
from nigwh_sym.cli.jobs import Job, Outcome, flag_list, read_approximation, read_sides
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.errors import InputError
from nigwh_sym.pages.answers import as_json, derivations, laws
from nigwh_sym.pages.answers.record import Section
from nigwh_sym.pages.report import report as report_of
from nigwh_sym.theory.wiener_hopf import WienerHopf

_MARKET = ("rate", "strike", "risk_neutral", "dividend")
# The flags that each topic takes. It needs the first.
_TAKES = {
    "case": ("q",),
    "thorin_measure": ("q", "side"),
    "thorin_moment": ("q", "side", "k"),
    "cumulant_identity": ("q", "k"),
    "hankel": ("q", "side", "n", "kind", "atom"),
    "factor": ("q", "side"),
    "ruin": (),
    "put": _MARKET,
    "call": _MARKET,
}


def derive(job: Job, topic: str, flags: Mapping[str, Any], *, check: bool) -> Outcome:
    topic = chosen(topic, "The topic", TOPICS)
    given = {name: value for name, value in flags.items() if value not in (None, False)}
    takes, name = _TAKES[topic], topic.replace("_", "-")
    if unused := [flag for flag in given if flag not in takes]:
        raise InputError(f"`derive {name}` has no use for {flag_list(unused)}. Leave that out.")
    if takes and takes[0] not in given:
        raise InputError(f"`derive {name}` needs {flag_list(takes[:1])}.")

    derivation, parameters = _derived(job, topic, given)
    job.progress.begin("checking")
    checked = derivation.check() if check else None
    job.progress.begin("writing")
    if job.format == "json":
        return job.shown(derivations.derived(topic, parameters, derivation, checked))
    if job.flags.digits is not None:
        derivation = replace(derivation, digits=job.digits)
    is_text = job.format == "text"
    parts = [str(derivation) if is_text else derivation.latex(width=job.width).rstrip()]
    if checked is not None:
        parts.append((derivations.check_text if is_text else derivations.check_latex)(checked))
    return Outcome("\n\n".join(parts) + "\n", checked is None or checked.holds)


def _derived(job: Job, topic: str, given: Mapping[str, Any]) -> tuple[Derivation, Section]:
    if topic == "ruin":
        return derivation_of.ruin(Ruin(job.process)), laws.parameters(job.process)
    if topic in ("put", "call"):
        market = given.get("strike", "100"), "risk_neutral" in given, given.get("dividend")
        option = job.option(topic, given["rate"], *market)
        parameters = laws.parameters(option.process, rate=option.rate, strike=option.strike)
        return derivation_of.perpetual(option), parameters
    wh, k = WienerHopf(job.process, given["q"]), given.get("k", 1)
    parameters = laws.parameters(wh.process, q=wh.q)
    if topic == "case":
        return derivation_of.case(wh), parameters
    if topic == "cumulant_identity":
        return derivation_of.cumulant_identity(wh, k), parameters
    sides = read_sides([given["side"]] if "side" in given else None)
    (law,) = laws.laws_of(wh, sides, most=1).values()
    if topic == "thorin_moment":
        return derivation_of.thorin_moment(law, k), parameters
    if topic == "hankel":
        using = read_approximation(given.get("n", "2"), given.get("kind"), "atom" in given)
        return derivation_of.hankel(using.of(law)), parameters
    return getattr(derivation_of, topic)(law), parameters


def report(job: Job, q: str, output: str, title: Text, order: Text, n: Text) -> Outcome:
    wh = WienerHopf(job.process, q)
    if job.flags.width is not None or job.flags.exact is not None:
        raise InputError("The report has its own page. Leave out --width, --exact and --no-exact.")
    sizes: dict[str, Any] = {name: x for name, x in (("order", order), ("n", n)) if x is not None}

    def source() -> str:
        return report_of(wh, title, digits=job.digits, **sizes)

    receipt = {"command": "report", "digits": job.digits}
    # Followed as a link, /dev/stdout would replace a log that the shell is appending to.
    if output in ("-", "/dev/stdout"):
        is_json = job.format == "json"
        return Outcome(
            as_json.dumped(receipt | {"latex": source()}) + "\n" if is_json else source()
        )
    if output.lower().endswith(".pdf"):
        raise InputError("The report is LaTeX source. Give a .tex file, and run pdflatex on that.")
    write_whole(output, source)
    if job.format == "json":
        return Outcome(as_json.dumped(receipt | {"file": output}) + "\n")
    return Outcome("", message=f"wrote {output}")
