"""What the command adds to a derivation's page: its data for JSON, and what the check found."""

from __future__ import annotations

from sympy import Basic, MatrixBase

from nigwh_sym.derivations.checking import Check
from nigwh_sym.derivations.notation import letters
from nigwh_sym.derivations.record import Derivation, Step
from nigwh_sym.documents import Paragraph, Section, formula_text, plain
from nigwh_sym.documents.tree import Fact
from nigwh_sym.pages.answers.record import Answer


def derived(topic: str, given: Section, derivation: Derivation, check: Check | None) -> Answer:
    unchecked = [(None, None)] * len(derivation.steps)
    findings = unchecked if check is None else zip(check.statuses, check.evidence, strict=True)
    facts: dict[str, Fact] = {
        "topic": topic,
        "title": plain(derivation.title),
        "setting": plain(derivation.setting),
        "given": [{"name": formula_text(name), "value": value} for name, value in derivation.given],
        "steps": [
            {**_step(step), "status": status, "evidence": evidence}
            for step, (status, evidence) in zip(derivation.steps, findings, strict=True)
        ],
        "conclusion": plain(derivation.conclusion),
        "holds": None if check is None else check.holds,
    }
    return Answer("derive", [given, Paragraph(facts=facts)], check is None or check.holds)


def findings(check: Check) -> Section:
    pairs = enumerate(zip(check.statuses, check.evidence, strict=True), 1)
    lines = [Paragraph(f"{i}. {status}: {evidence}") for i, (status, evidence) in pairs]
    return Section(f"The check {'holds' if check.holds else 'does not hold'}.", lines)


def _result(result: Basic) -> Fact:
    """A result that is still in the page's letters has no digits."""
    if isinstance(result, MatrixBase):
        return [list(map(_result, row)) for row in result.tolist()]
    return {"exact": formula_text(result), "decimal": None} if letters(result) else result


def _step(step: Step) -> dict[str, Fact]:
    equations = [
        {
            "name": formula_text(name),
            "formula": formula_text(formula),
            "substitution": formula_text(substitution),
            "result": _result(result),
        }
        for name, formula, substitution, result in step.equations
    ]
    return {
        "reason": plain(step.reason),
        "source": step.source,
        "sign": step.sign,
        "equations": equations,
    }
