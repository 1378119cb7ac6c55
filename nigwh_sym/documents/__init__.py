"""One document tree, and a writer for each format. It knows no NIG.

Whoever builds a tree decides what it says: the digits, the sides of an equation, the definitions.
A writer only lays that out.
"""

from nigwh_sym.documents.data import as_json
from nigwh_sym.documents.formulas import formula_text
from nigwh_sym.documents.latex import as_latex, as_markdown, as_math
from nigwh_sym.documents.text import as_text, plain
from nigwh_sym.documents.tree import Block, Paragraph, Section, Table, Where
from nigwh_sym.typesetting import Equation, Name, Side

__all__ = [
    "Block",
    "Equation",
    "Name",
    "Paragraph",
    "Section",
    "Side",
    "Table",
    "Where",
    "as_json",
    "as_latex",
    "as_markdown",
    "as_math",
    "as_text",
    "formula_text",
    "plain",
]
