"""Formulas as aligned blocks: a left side, relations, continuation lines and "where" lines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from nigwh_sym.typesetting.boxes import Box, guarded, unwrapped
from nigwh_sym.typesetting.breaking import broken
from nigwh_sym.typesetting.matrices import fitted_system
from nigwh_sym.typesetting.naming import Names
from nigwh_sym.typesetting.text import unbroken_prose, words
from nigwh_sym.typesetting.widths import measure, width_of

MOST_LINES = 25
MOST_HEIGHT = 250.0  # under half a page, so that little is wasted where a page breaks

_WHERE = r"\text{where}"
_HEAD_SHARE, _SENTENCE_SHARE = 0.25, 0.7
_FEW = 6  # more definitions than these share lines


class Line(NamedTuple):
    """What stands to the left and to the right of the point of alignment."""

    head: str
    body: str


class Statement(NamedTuple):
    sides: Sequence[Box]
    relations: Sequence[str]
    label: str = ""
    opens_definitions: bool = False

    @property
    def has_head(self) -> bool:
        """Whether something follows the first side: a relation, or the rest of a sentence."""
        return bool(self.relations or self.label)

    @property
    def head(self) -> Box:
        return (
            Box(rf"{_WHERE}\quad {self.sides[0].tex}") if self.opens_definitions else self.sides[0]
        )

    @property
    def tails(self) -> list[str]:
        return [f"{r} {side.tex}" for r, side in zip(self.relations, self.sides[1:], strict=True)]

    @property
    def tex(self) -> str:
        return " ".join([self.sides[0].tex, *self.tails])


def blocks(lines: list[Line]) -> list[str]:
    """The lines as blocks of moderate height, all equally wide, so that centred they align."""
    heights = (measure(line.head + " " + line.body).height for line in lines)
    groups = portions([max(15.0, height + 4 + 3 * (height > 18)) for height in heights])
    head_room = max((width_of(line.head) for line in lines), default=0.0)
    body_room = max((width_of("{}" + line.body) for line in lines), default=0.0)
    found = []
    for group in groups:
        portion = lines[group]
        if len(groups) > 1:
            head, body = portion[0]
            before, after = head_room - width_of(head), body_room - width_of("{}" + body)
            portion[0] = Line(_space(before) + head, body + _space(after))
        found.append(block(portion))
    return found


def _space(points: float) -> str:
    return rf"\hspace{{{math.floor(points)}pt}}" if points >= 1 else ""


def portions(heights: list[float]) -> list[slice]:
    """Runs of lines, of about equal height, that are each short enough for one display."""
    count = max(math.ceil(sum(heights) / MOST_HEIGHT), math.ceil(len(heights) / MOST_LINES), 1)
    found, start, total = [], 0, 0.0
    target = sum(heights) / count
    for i, height in enumerate(heights):
        if i > start and (total >= target or total + height > 1.3 * MOST_HEIGHT):
            found.append(slice(start, i))
            start, total = i, 0.0
        total += height
    return [*found, slice(start, len(heights))]


def lines(statements: list[Statement], names: Names, width: float) -> list[Line]:
    """The statements, and after them the definitions of the names that they needed."""
    if not math.isinf(width):
        statements = [_with_fitted_matrices(s, names, width) for s in statements]
        statements = _without_repeats(statements, names, width)
    return _settled(statements, names, width)


def _without_repeats(statements: list[Statement], names: Names, width: float) -> list[Statement]:
    """Names only pay where a side would have to be broken."""
    sides = [side for statement in statements for side in statement.sides]
    if all(side.width < 0.9 * width for side in sides):
        return statements
    shorter = iter(names.without_repeats(sides))
    return [s._replace(sides=[next(shorter) for _ in s.sides]) for s in statements]


def _with_fitted_matrices(statement: Statement, names: Names, width: float) -> Statement:
    relations = sum(width_of(f"{{}}{relation}{{}}") for relation in statement.relations)
    return statement._replace(sides=fitted_system(statement.sides, names, width - relations))


def _settled(statements: list[Statement], names: Names, width: float) -> list[Line]:
    """The left sides set the room for the rest, which sets the names, which are left sides."""
    tails = [width_of("{}" + tail) for statement in statements for tail in statement.tails]
    tails += [_SENTENCE_SHARE * width for s in statements if s.label and not s.relations]
    has_room = width > 200
    limit = max(_HEAD_SHARE * width * has_room, width - max(tails, default=width))
    heads = [s.head.width for s in statements if s.has_head]
    left = max((head for head in heads if head <= limit), default=0.0)
    if any(not s.has_head and s.sides[0].width > width - left for s in statements):
        left, heads = 0.0, []  # a long formula with no left side needs the whole width
    # Names join the left column only beside left sides, where they take little from the formula.
    aligns_names = has_room and (left > 0 or not statements)
    is_open = any(s.opens_definitions for s in statements)
    while True:
        trial = names.fork()
        lines = [line for s in statements for line in _set(s, left, width - left, trial)]
        lines += _definitions(trial, left if aligns_names else None, width - left, is_open)
        needed = max((width_of(line.head) for line in lines), default=0.0)
        if needed <= left and (left <= _HEAD_SHARE * width or not trial.definitions or not heads):
            names.adopt(trial)
            return lines
        if needed > left:
            left, aligns_names = (needed, True) if needed <= _HEAD_SHARE * width else (left, False)
        else:
            left, heads, aligns_names = 0.0, [], False


def _set(statement: Statement, left: float, room: float, names: Names) -> list[Line]:
    first, rest = statement.head, statement.sides[1:]
    has_head = statement.has_head and first.width <= left
    if statement.opens_definitions and not has_head:
        plain = statement._replace(opens_definitions=False)
        return [Line("", _WHERE), *_set(plain, left, room, names)]
    if statement.label and not rest:
        if has_head:
            bodies = _flowed(statement.label, room)
        else:
            bodies = _labelled(broken(first, room, names), statement.label, room, r"\ ")
        return [Line(first.tex if has_head else "", bodies[0]), *(Line("", b) for b in bodies[1:])]
    whole = " ".join(statement.tails) if has_head else statement.tex
    if math.isinf(room) or width_of("{}" + whole) <= room:
        bodies = [whole]
    else:
        bodies = [] if has_head else broken(first, room - _unary(first), names)
        for relation, side in zip(statement.relations, rest, strict=True):
            lead = f"{relation} " if has_head else rf"\quad {relation} "
            lines = broken(side, room, names, lead)
            if len(bodies) == len(lines) == 1 and not has_head and len(rest) == 1:
                joined = f"{bodies[0]} {lines[0].removeprefix(lead.removesuffix(relation + ' '))}"
                bodies = [joined] if width_of("{}" + joined) <= room else bodies + lines
            else:
                bodies += lines
    if statement.label:
        bodies = _labelled(bodies, statement.label, room)
    return [Line(first.tex if has_head else "", bodies[0]), *(Line("", b) for b in bodies[1:])]


def _unary(box: Box) -> float:
    """The room that a leading minus takes when the alignment makes it binary."""
    return 4.5 if unwrapped(box).tex.startswith("-") else 0.0


def _labelled(bodies: list[str], label: str, room: float, gap: str = r"\qquad ") -> list[str]:
    """A label goes beside the last line. The rest of a sentence may also start there."""
    all_words = words(label)
    for count in range(len(all_words), 0, -1) if gap == r"\ " else [len(all_words)]:
        beside = rf"{bodies[-1]} {gap}\text{{{unbroken_prose(' '.join(all_words[:count]))}}}"
        if width_of("{}" + beside) <= room:
            return [*bodies[:-1], beside, *_flowed(" ".join(all_words[count:]), room, r"\quad ")]
    return bodies + _flowed(label, room, r"\quad ")


def _flowed(prose: str, room: float, indent: str = r"\ ") -> list[str]:
    return [indent + line for line in text_lines(prose, room - width_of(indent))]


def text_lines(prose: str, width: float) -> list[str]:
    """A sentence as math-mode lines."""

    def typeset(line: str) -> str:
        return rf"\text{{{unbroken_prose(line)}}}"

    lines: list[str] = []
    for word in words(prose):
        if lines and width_of(typeset(f"{lines[-1]} {word}")) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return list(map(typeset, lines))


def _definitions(names: Names, left: float | None, room: float, is_open: bool) -> list[Line]:
    """With `is_open`, they go on from a "where" that stands already."""
    lines: list[Line] = []
    can_share = False
    for name, body in names.definitions:  # the list grows as long definitions are broken
        beside = rf"{lines[-1].body} \qquad {name.tex} = {body.tex}" if can_share else ""
        if len(names.definitions) > _FEW and beside and width_of("{}" + beside) <= room:
            lines[-1] = Line(lines[-1].head, beside)
            continue
        can_share = body.width < room / 2
        if left is None:
            lines += [Line("", _WHERE)] * (not (lines or is_open))
            bodies = broken(body, room, names, f"{name.tex} = ")
            lines += [Line("", line) for line in bodies]
        else:
            first, *rest = broken(body, room, names, "= ")
            head = name.tex if lines or is_open else rf"{_WHERE}\quad {name.tex}"
            lines += [Line(head, first), *(Line("", line) for line in rest)]
    return lines


def block(lines: list[Line]) -> str:
    if len(lines) <= 1:  # amsmath would pad a block of one line by 10pt
        return " ".join(part for line in lines for part in line if part)
    rows = [f"{guarded(head)} &{body}".lstrip() for head, body in lines]
    # TeX lets the fractions of two lines all but touch.
    ends = [r" \\[3pt]" if Box(row).is_tall else r" \\" for row in rows[:-1]]
    ended = (row + end for row, end in zip(rows, [*ends, ""], strict=True))
    return "\n".join([r"\begin{aligned}", *ended, r"\end{aligned}"])
