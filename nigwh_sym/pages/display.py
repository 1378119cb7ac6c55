"""`latex`, and what a notebook shows for each public object."""

import re
from dataclasses import replace

from sympy import Expr, Function, Symbol, symbols
from sympy.printing.printer import Printer

from nigwh_sym._display import Displayed
from nigwh_sym._limits import MAX_DIGITS
from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.printing import brief
from nigwh_sym.approximants.pade import HankelSystem
from nigwh_sym.derivations.record import Derivation
from nigwh_sym.documents import Section, as_math
from nigwh_sym.errors import InputError, NIGError
from nigwh_sym.horizon.nodes import LatticeLaw
from nigwh_sym.laws.law import Law
from nigwh_sym.pages.formulas import Style
from nigwh_sym.pages.marks import told_apart
from nigwh_sym.pages.objects import blocks
from nigwh_sym.quantities.quantity import Guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.scalars import read_count
from nigwh_sym.typesetting import Page, inline
from nigwh_sym.typesetting.numbers import DIGITS, Numbers, is_short, read_numbers
from nigwh_sym.typesetting.page import NewNames

_NOTEBOOK_WIDTH = 520


def latex(
    obj: object,
    *,
    lhs: bool | str | Expr = False,
    numbers: Numbers | None = None,
    digits: int = DIGITS,
    where: bool = True,
    width: float = 345.0,
    names: NewNames | None = None,
) -> str:
    r"""Math-mode LaTeX for an expression or any object of this package, in the paper's notation.

    A quantity that is given alone shows its closed form, after its name and "=" with `lhs`, which
    may also be a name of your own. `numbers` is "exact", the default; "auto", with `digits` digits
    for each long constant; or "decimal", with digits for all. The letters are defined below the
    formula, unless `where` is false. `names` renames them.

    It fits `width` points with an equation's number, and needs only amsmath and amssymb. A
    derivation, which has sentences, comes as text-mode LaTeX, by default with numbers="auto".

    >>> from nigwh_sym import NIG
    >>> X = NIG(theta=-1, sigma=1, kappa=16, mu="7/32")
    >>> print(latex(X.rho))
    1 + \frac{\sqrt{17}}{4}
    >>> print(latex(X.rho, lhs="rho", numbers="decimal", digits=5))
    \rho = 2.0308
    """
    digits = read_count(digits, "digits", least=1, most=MAX_DIGITS)
    if isinstance(obj, Derivation):
        page = obj if digits == DIGITS else replace(obj, digits=digits)
        return page.latex(width=width, names=names, numbers=numbers or "auto")
    if not isinstance(where, bool):
        raise InputError(f"where = {brief(where)} must be True or False.", argument="where")
    style = Style(
        read_numbers(_usual_numbers(obj) if numbers is None else numbers),
        digits,
        _read_lhs(lhs),
        where,
    )
    return _set(obj, style, Page(width, names))


def _usual_numbers(obj: object) -> Numbers:
    """A formula is exact. An object, such as a process, is a summary for the eye."""
    is_object = isinstance(obj, Displayed) and not isinstance(obj, Expr | HankelSystem)
    return "auto" if is_object else "exact"


def _read_lhs(lhs: object) -> bool | Expr:
    if isinstance(lhs, str) and lhs.strip():
        call = re.fullmatch(r"(\w+)\((\w+(?:, *\w+)*)\)", lhs.strip())
        return Function(call[1])(*symbols(call[2], seq=True)) if call else Symbol(lhs.strip())
    if not isinstance(lhs, bool | Expr):
        raise InputError(f"lhs = {brief(lhs)} must be True, False or a name.", argument="lhs")
    return lhs


def _set(obj: object, style: Style, page: Page) -> str:
    document, marks = told_apart(Section("", blocks(obj, style)), explains=style.where)
    return as_math(document, Page(page.width, page.names, marks))


def notebook_latex(obj: object) -> str | None:
    """What Jupyter shows. With None it falls back on the `repr`."""
    is_exact = isinstance(obj, Expr) and all(map(_is_plain, obj.atoms(Law)))
    style = Style("exact" if is_exact else "auto", lhs=True)
    try:
        return rf"$\displaystyle {_set(obj, style, Page(_NOTEBOOK_WIDTH))}$"
    except NIGError:
        return None


def _is_plain(law: Law) -> bool:
    """Whether the exact formulas of a law are fit to be read."""
    return not isinstance(law, LatticeLaw) and all(
        is_short(x) for x in law.args if isinstance(x, Expr)
    )


def sympy_latex(node: Node, printer: Printer, exp: str | None) -> str:
    """What `sympy.latex` writes for a quantity: its name, or its closed form if it stands alone."""
    is_alone = printer._print_level == 1
    if is_alone and node.shows_definition:
        return inline(unfold(node))
    tex = node.latex_name(printer)
    if tex is None:
        tex = inline(node)
        tex = tex if is_alone or not isinstance(node, Guarded) else rf"\left({tex}\right)"
    return tex if exp is None else f"{{{tex}}}^{{{exp}}}"
