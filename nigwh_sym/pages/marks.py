"""Superscripts that tell apart the quantities of different laws, where those share a name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

from sympy import Basic, Dummy, Tuple

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.documents import Equation, Name, Paragraph, Section
from nigwh_sym.laws.moments import OfLaw
from nigwh_sym.pages.letters import Letter
from nigwh_sym.pages.meanings import Member, as_read, head_of
from nigwh_sym.pages.wording import parameters, spelled_out, terms
from nigwh_sym.quantities.derivative import Partial
from nigwh_sym.theory.process import ProcessCumulant
from nigwh_sym.typesetting import inline


def told_apart(document: Section, *, explains: bool) -> tuple[Section, dict[Basic, str]]:
    """The document, if it `explains` with a key to the marks, and the mark of each quantity.

    One of our letters that is also the reader's symbol gets a prime.
    """
    inlines = (
        x for block in document.leaves() if isinstance(block, Paragraph) for x in block.inlines
    )
    displayed = (x for equation in document.equations() for x in equation.sides)
    sides = [x for x in (*inlines, *displayed) if isinstance(x, Basic)]
    nodes = named_in(*sides)
    laws = namesakes(as_read(sides)) if namesakes(nodes) else []
    marks = {node: f"[{i}]" for i, own in enumerate(laws, 1) for node in own}
    theirs = {inline(x) for side in sides for x in side.free_symbols}
    marks |= {x: r"\prime" for x in nodes if isinstance(x, Letter) and x.symbol in theirs}
    return Section(document.title, [*document.blocks, *_key(laws) * explains]), marks


def namesakes(nodes: Iterable[Node]) -> list[list[Node]]:
    """The quantities of each law that shares a name with another law."""
    by_owner, by_name = defaultdict(list), defaultdict(set)
    for node in nodes:
        if (owner := _owner(node)) is not None:
            by_owner[owner].append(node)
            by_name[re.sub(r"(?<!X)_\{(\d+|k)\}", "", inline(head_of(node)), count=1)].add(owner)
    clashing = set().union(*(owners for owners in by_name.values() if len(owners) > 1))
    return [quantities for owner, quantities in by_owner.items() if owner in clashing]


def _owner(node: Node) -> Tuple | None:
    """The law of a quantity, with the terms that its name does not show."""
    node = _example(node)
    if isinstance(node, Letter):
        return Tuple(node.args[0])
    if isinstance(node, ProcessCumulant):
        return Tuple(*node.args[:-1])
    owner = Tuple(node.law, *terms(node).values()) if isinstance(node, OfLaw) else None
    return None if owner is None or owner.has(Dummy) else owner  # which a derivative binds


def _example(node: Node) -> Node:
    """A plain quantity of the same law."""
    if isinstance(node, Partial):
        return node.value
    return node.first if isinstance(node, Member) else node


def _key(laws: list[list[Node]]) -> list[Equation]:
    """The numbers in which the marked laws differ."""
    examples = (next(x for x in map(_example, own) if not isinstance(x, Letter)) for own in laws)
    found = list(map(parameters, examples))
    own = [{k: x for k, x in one.items() if any(y.get(k) != x for y in found)} for one in found]
    return [
        Equation(Name(f"[{i}]", f"{{}}[{i}]"), label=f"stands for {spelled_out(values)}")
        for i, values in enumerate(own, 1)
        if values
    ]
