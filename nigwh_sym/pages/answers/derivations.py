"""A derivation as an answer. For a page it has its own writers, so this is its data for JSON."""

from __future__ import annotations

from typing import Any

from sympy import MatrixBase

from nigwh_sym.derivations.checking import Check
from nigwh_sym.derivations.plain import side_text
from nigwh_sym.derivations.record import Derivation, Step
from nigwh_sym.derivations.rendering import plain
from nigwh_sym.pages.answers.record import Answer, Note, Part
from nigwh_sym.typesetting import escape_text


def derived(topic: str, given: Part, derivation: Derivation, check: Check | None) -> Answer:
    unchecked = [(None, None)] * len(derivation.steps)
    findings = unchecked if check is None else zip(check.statuses, check.evidence, strict=True)
    facts = {
        "topic": topic,
        "title": plain(derivation.title),
        "setting": plain(derivation.setting),
        "given": [{"name": side_text(name), "value": value} for name, value in derivation.given],
        "steps": [
            {**_step(step), "status": status, "evidence": evidence}
            for step, (status, evidence) in zip(derivation.steps, findings, strict=True)
        ],
        "conclusion": plain(derivation.conclusion),
        "holds": None if check is None else check.holds,
    }
    return Answer("derive", [given, Note("", facts)], check is None or check.holds)


def check_text(check: Check) -> str:
    return "\n".join(_findings(check))


def check_latex(check: Check) -> str:
    lines = (rf"\noindent {escape_text(line)}\par" for line in _findings(check))
    return "\n".join([r"{\medskip\raggedright", *lines, "}"])


def _findings(check: Check) -> list[str]:
    pairs = enumerate(zip(check.statuses, check.evidence, strict=True), 1)
    return [
        f"The check {'holds' if check.holds else 'does not hold'}.",
        *(f"{i}. {status}: {evidence}" for i, (status, evidence) in pairs),
    ]


def _step(step: Step) -> dict[str, Any]:
    equations = [
        {
            "name": side_text(name),
            "formula": side_text(formula),
            "substitution": side_text(substitution),
            "result": result.tolist() if isinstance(result, MatrixBase) else result,
        }
        for name, formula, substitution, result in step._equations()
    ]
    return {
        "reason": plain(step.reason),
        "source": step.source,
        "sign": step.sign,
        "equations": equations,
    }
