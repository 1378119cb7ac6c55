"""The reader's choices: how wide a formula may be, and what its symbols are called."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from sympy import Basic

from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError

# Less leaves no room for a bracketed function of a named argument.
MIN_WIDTH = 120.0

# Keys are symbols, quantities or strings. A Mapping is invariant in them, hence the Any.
NewNames = Mapping[Any, str]


class Page:
    """A width in TeX points at 10pt Computer Modern, and the LaTeX for renamed symbols.

    The default width is that of the `article` class; `math.inf` never breaks or names. A key of
    `names` is a symbol, a named quantity or a name: "m" renames every m_k, and "m_3" only one.
    `marks` holds a superscript for each quantity that has to be told from a namesake.
    """

    def __init__(
        self, width: object = 345.0, names: object = None, marks: Mapping[Basic, str] | None = None
    ) -> None:
        self.width, self.names, self.marks = _read_width(width), _read_names(names), marks or {}


def _read_width(width: object) -> float:
    try:
        points = float(width) if isinstance(width, Real | Decimal | Basic) else 0.0
    except (TypeError, ValueError, OverflowError):
        points = 0.0
    if not points >= MIN_WIDTH:
        raise InputError(
            f"The width must be a number of points, {MIN_WIDTH:.0f} or more, not {brief(width)}.",
            argument="width",
        )
    return points


def _read_names(names: object) -> NewNames:
    if names is None:
        return {}
    if not isinstance(names, Mapping):
        raise InputError(f"The names must map symbols to LaTeX, not be {brief(names)}.")
    for key, name in names.items():
        if not isinstance(key, str | Basic):
            raise InputError(f"Only a symbol or its name can be renamed, not {brief(key)}.")
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"The new name of {brief(key)} must be LaTeX, not {brief(name)}.")
    return {key: name.strip() for key, name in names.items()}


ARTICLE = Page()
