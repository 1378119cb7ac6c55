"""LaTeX that fits a page, for SymPy expressions and named quantities. It knows no NIG.

An expression becomes a tree of boxes (`printer`). Bulky boxes get names (`naming`), those that are
still too wide are cut (`breaking`), and the lines are aligned (`layout`, `tables`).
`setter` does this for a whole document. No step rebuilds the expression, so SymPy has no chance
to evaluate or reorder it.
"""

from nigwh_sym.typesetting.equations import Equation, Name, Side
from nigwh_sym.typesetting.page import Page
from nigwh_sym.typesetting.setter import Typesetter, inline
from nigwh_sym.typesetting.text import escape_text, prose

__all__ = ["Equation", "Name", "Page", "Side", "Typesetter", "escape_text", "inline", "prose"]
