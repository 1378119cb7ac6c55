"""The marks that keep a letter from meaning two things, in formulas and in sentences alike."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from nigwh_sym.derivations.notation import PARAMETERS
from nigwh_sym.typesetting.text import GREEK

_MIRRORED = frozenset({"theta", "beta", "mu"})
_NEVER_MARKED = PARAMETERS | {"X", "E", "e", "i", "pi"}
_ACCENTS = {"tilde": "\u0303", "bar": "\u0304"}
# A letter with no index and no accent. The other branches pass over what only looks like one.
_LETTER = re.compile(r"\\mathrm\{\w+\}|\\[a-z]+|\(du\)|([^\W\d_])(?![_\u0300-\u036f])")


@dataclass(frozen=True)
class Lettering:
    """A letter that the user has `taken` gets a bar, and a parameter of −X gets a tilde.

    >>> lettering = Lettering(frozenset("b"), is_mirrored=True)
    >>> lettering.name("b"), lettering.name("mu"), lettering.sentence("a line $bu + μ$")
    ('b_bar', 'mu_tilde', 'a line $b̄u + μ̃$')
    """

    taken: frozenset[str]
    is_mirrored: bool = False

    def _mark(self, name: str) -> str | None:
        if self.is_mirrored and name in _MIRRORED:
            return "tilde"
        return "bar" if name in self.taken - _NEVER_MARKED else None

    def name(self, name: str) -> str:
        stem, *primes = name.partition("_prime")
        mark = self._mark(stem)
        return name if mark is None else "".join([stem, f"_{mark}", *primes])

    def sentence(self, words: str) -> str:
        def marked(found: re.Match[str]) -> str:
            mark = found[1] and self._mark(GREEK.get(found[1], found[1]).lstrip("\\"))
            return found[0] + (_ACCENTS[mark] if mark else "")

        parts = words.split("$")
        parts[1::2] = [_LETTER.sub(marked, unicodedata.normalize("NFD", x)) for x in parts[1::2]]
        return "$".join(parts)
