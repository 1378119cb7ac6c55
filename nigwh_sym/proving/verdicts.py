"""What `prove` and the other checks hand back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from sympy import Basic, Float, Rel

from nigwh_sym._display import Displayed
from nigwh_sym.proving.sampling import Point

Verdict = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True, repr=False)
class Judgement(Displayed):
    """A verdict with its evidence. It is true only if the verdict is "proved"."""

    verdict: Verdict
    evidence: str

    @property
    def holds(self) -> bool:
        return self.verdict == "proved"

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<{self.verdict}: {self.evidence}>"


@dataclass(frozen=True, repr=False)
class Proof(Judgement):
    """What came of trying to prove `lhs` `relation` `rhs`. It is true only if that was proved.

    The verdict stands under the `conditions`. A refutation carries an `enclosure`, the ends of an
    interval that holds lhs − rhs (or its imaginary part) and not zero. With symbols, that is at the
    values in `counterexample`. If it is undecided, the sides agree to so many `digits`.
    """

    lhs: Basic
    rhs: Basic
    enclosure: tuple[Float, Float] | None = None
    counterexample: Point = field(default_factory=dict, hash=False)
    conditions: tuple[Rel, ...] = ()
    digits: int | None = None
    relation: str = "=="
