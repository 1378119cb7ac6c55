"""Names for the parts of a formula that are bulky and repeated, or too wide to break."""

from __future__ import annotations

import copy
import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from nigwh_sym.typesetting.boxes import (
    Box,
    Chain,
    Fenced,
    Fraction,
    Negative,
    Number,
    Part,
    Root,
    Sum,
    Template,
    unwrapped,
)

# The paper gives none of the first few a meaning of its own.
_FORMULA_STEMS = "GWYEJDHRZ"
_NUMBER_STEMS = "NZRHDJEYW"
_BULKY, _BULKY_ROOT = 60.0, 40.0
_WORTHWHILE_SAVING = 130.0
_NAME_WIDTH = 15.0

_NAMEABLE = (Sum, Fenced, Chain, Number, Template, Root)

_Key = tuple[str, tuple[str, ...]]


class Names:
    """The names given so far in a document, and the `definitions` that are yet to be shown."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._given: dict[_Key, Box] = {}
        self._counts: Counter[str] = Counter()
        self.definitions: list[tuple[Box, Box]] = []

    def __contains__(self, tex: str) -> bool:
        return any(name.tex == tex for name in self._given.values())

    def avoid(self, *formulas: str) -> None:
        """Give no name with a letter that occurs in these."""
        self._taken.update(*(re.sub(r"\\[a-zA-Z]+", "", tex) for tex in formulas))

    def continued(self) -> Names:
        """The same names, for the next display."""
        self.definitions = []
        return self

    def fork(self) -> Names:
        """A copy on which to try names out."""
        twin = copy.copy(self)
        twin._given, twin._counts = self._given.copy(), self._counts.copy()
        twin.definitions = self.definitions.copy()
        return twin

    def adopt(self, fork: Names) -> None:
        self._given, self._counts = fork._given, fork._counts

    def _stem(self, part: Part) -> str:
        def free(candidates: str, *used: str) -> str:
            letters = (x for x in candidates if x not in self._taken and x not in used)
            return next(letters, rf"\mathcal{{{candidates[0]}}}")

        stem = free(_FORMULA_STEMS)
        return free(_NUMBER_STEMS, stem) if _is_number(part.body) else stem

    def name(self, part: Part) -> Box:
        """The name of the part, or the part itself if that is as short."""
        if (key := _key(part)) not in self._given:
            stem = self._stem(part)
            arguments = f"({', '.join(part.variables)})" if part.variables else ""
            name = Box(f"{stem}_{{{self._counts[stem] + 1}}}{arguments}")
            if part.width <= name.width + 5:
                return part
            self._given[key] = name
            self._counts[stem] += 1
            self.definitions.append((name, part.body))
        return self._given[key]

    def capped(self, box: Box, cap: float) -> Box:
        """The box, with a name for each outermost part that is wider than `cap`."""
        if box.width <= cap:
            return box
        if isinstance(box, Part):
            if isinstance(box.body, Negative):
                return box.body.map(lambda body: self.capped(body, cap - 8))
            return self.name(box)
        return box.map(lambda child: self.capped(child, cap))

    def squeezed(self, box: Box, room: float) -> Box:
        """The box with as few names inside it as make it fit, or with all if none do."""

        def attempt(names: Names, cap: float) -> Box:
            return box.map(lambda child: names.capped(child, cap))

        cap = room
        while cap > _NAME_WIDTH and attempt(self.fork(), cap).width > room:
            cap *= 0.75
        return attempt(self, cap)

    def without_repeats(self, sides: Sequence[Box]) -> list[Box]:
        """The sides, with names for the bulky parts that they repeat."""
        repeated = _repeated(sides)

        @cache
        def replaced(box: Box) -> Box:
            shorter = box.map(replaced)  # with names inside it, it may need none of its own
            if isinstance(box, Part) and _key(box) in repeated and _is_bulky(shorter):
                return self.name(Part(shorter, box.variables))
            return shorter

        return [side.map(replaced) for side in sides] if repeated else list(sides)


def _key(part: Part) -> _Key:
    return part.tex, part.variables


def _is_bulky(box: Box) -> bool:
    return box.width >= (_BULKY_ROOT if isinstance(unwrapped(box), Root) else _BULKY)


def _is_number(box: Box) -> bool:
    if isinstance(box, Fraction | Negative):
        return all(_is_number(unwrapped(child)) for child in box.children)
    return isinstance(box, Number)


def _repeated(sides: Sequence[Box]) -> set[_Key]:
    counts: Counter[_Key] = Counter()
    parts: dict[_Key, Part] = {}
    pending = [child for side in sides for child in unwrapped(side).children]
    while pending:
        box = pending.pop()
        if isinstance(box, Part) and isinstance(box.body, _NAMEABLE):
            counts[_key(box)] += 1
            if counts[_key(box)] > 1:
                continue  # its own parts will be written only once
            parts[_key(box)] = box
        pending += box.children
    return {
        key
        for key, count in counts.items()
        if count > 1
        and _is_bulky(parts[key])
        and (count - 1) * (parts[key].width - _NAME_WIDTH) >= _WORTHWHILE_SAVING
    }
