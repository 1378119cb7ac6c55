"""Chooses where to break a row of pieces: few lines, of even length, cut at outer operators."""

import math
from dataclasses import dataclass
from itertools import pairwise

from nigwh_sym.typesetting.boxes import Joint
from nigwh_sym.typesetting.widths import width_of

INDENT = 10.0

_LINE_COST = 2.0
_NESTING_COST = 0.6
_THIN_SPACE = 1.7
_NO_JOINT = Joint("")


@dataclass(frozen=True)
class Piece:
    """Unbreakable LaTeX, inside `depth` open brackets and `nesting` sums and products."""

    tex: str
    depth: int
    joint: Joint = _NO_JOINT  # to the piece before
    nesting: int = 0


def filled(pieces: list[Piece], width: float) -> list[str]:
    """Lines of at most `width`. All but the first are indented."""
    # An empty group in front makes a leading sign binary, as it is in an aligned block.
    starts = [_start(piece, is_first=not i) for i, piece in enumerate(pieces)]
    opening = [width_of("{}" + start + "{}") for start in starts]
    within = [width_of("{}" + piece.joint.within + "{}") + _THIN_SPACE for piece in pieces]
    endings = [piece.joint.ends for piece in pieces[1:]] + [""]
    widths = [width_of(piece.tex) for piece in pieces]
    if pieces[0].tex.startswith("-"):
        opening[0] += 4.5

    best = [(0.0, 0)] + [(math.inf, 0)] * len(pieces)
    for first, piece in enumerate(pieces):
        cost = best[first][0] + _LINE_COST + piece.joint.penalty + _NESTING_COST * piece.nesting
        used = opening[first] - within[first]
        for last in range(first, len(pieces)):
            used += within[last] + widths[last]
            slack = width - used - width_of(endings[last])
            if slack < 0 and last > first:
                break
            raggedness = (slack / width) ** 2 * (1.0 if last + 1 < len(pieces) else 0.3)
            best[last + 1] = min(best[last + 1], (cost + raggedness, first))

    cuts = [len(pieces)]
    while cuts[-1]:
        cuts.append(best[cuts[-1]][1])
    return [
        starts[i]
        + pieces[i].tex
        + "".join(piece.joint.within + piece.tex for piece in pieces[i + 1 : j])
        + endings[j - 1]
        for i, j in pairwise(reversed(cuts))
    ]


def _start(piece: Piece, is_first: bool) -> str:
    indents = 0 if is_first else piece.depth + 1
    return r"\qquad " * (indents // 2) + r"\quad " * (indents % 2) + piece.joint.starts
