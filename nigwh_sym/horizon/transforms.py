"""The integrals of which every value at a fixed time T is a sum:

    (1/2πi)³·∭ e^(qT − zx + yd)·φ⁺(z)·φ⁻(y)·kernel(q, z, y) dy dz dq

The kernel is a product of powers of q, of z − a and y − a for a = 0 or ±1, and of 1/(z − y). Each
of z and y either runs along a line beside 0, or stands at a point and is not integrated over.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from sympy import Expr, S

from nigwh_sym.numeric.ball import Ball


class Line(Enum):
    """A vertical line on one side of 0, nearer to it than ±1 and than any singularity."""

    LEFT = -1
    RIGHT = 1


OWN = 2  # in the place of a point: the z of the part, as in an mgf

Powers = tuple[tuple[int, int], ...]  # Π (variable − a)^n, as pairs (a, n)


@dataclass(frozen=True)
class Transform:
    """Where z and y are, and the kernel. It has 1/(z − y) if y runs along its line."""

    z: Line | int
    in_z: Powers = ()
    y: Line | int = 0
    in_y: Powers = ()
    in_q: int = -1
    is_free: bool = False  # whether it is about X_T alone: y = z and q = ψ(z), and no factors

    def times(self, *zeros: int) -> Transform:
        """The same with the factor z − a for each a."""
        powers = Counter(dict(self.in_z))
        powers.update(zeros)
        return replace(self, in_z=tuple(sorted((a, n) for a, n in powers.items() if n)))


def poles(*points: int) -> Powers:
    """1/Π (variable − a)."""
    return tuple((a, -1) for a in sorted(points))


Signed = tuple[tuple[int, Transform], ...]


class Part(NamedTuple):
    """A multiple of ± some transforms at the distances x and d, with kernels of one degree.

    Within a part, what the moving lines leave behind may cancel exactly.
    """

    weight: Expr
    transforms: Signed
    x: Expr | Ball = S.Zero
    d: Expr = S.Zero
    z: Expr | Ball = S.Zero


def single(weight: Expr | int, transform: Transform, *points: Expr | Ball) -> Part:
    """A part of one transform."""
    return Part(S(weight), ((1, transform),), *points)


def constant(value: Expr | int) -> Part:
    return single(value, Transform(0, is_free=True))


def probability(x: Expr | Ball, line: Line) -> Part:
    """P(S_T > x) along the right line, and P(S_T ≤ x) along the left one, for x > 0."""
    return single(line.value, Transform(line, poles(0)), x)


def beyond(part: Part, a: int) -> Part:
    """The part with the last line of each transform moved away from 0, past any pole at a = ±1.

    The line itself stays, and the residue is added. That serves when a is the end of the strip.
    """
    residues = []
    for sign, transform in part.transforms:
        is_double = isinstance(transform.y, Line)
        line, powers = (transform.y, transform.in_y) if is_double else (transform.z, transform.in_z)
        if line is Line(a) and (a, -1) in powers:
            rest = tuple(power for power in powers if power[0] != a)
            in_y = replace(transform, y=a, in_y=rest, in_z=(*transform.in_z, (a, -1)))
            residues.append((a * sign, in_y if is_double else replace(transform, z=a, in_z=rest)))
    return part._replace(transforms=(*part.transforms, *residues))
