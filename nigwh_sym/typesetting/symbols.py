"""From the name of a symbol to its LaTeX, in the paper's notation or in the reader's."""

import re
from collections.abc import Mapping

from sympy import Basic, Symbol

from nigwh_sym.algebra.printing import brief
from nigwh_sym.typesetting.text import GREEK, escape_text

_LETTERS = {
    **GREEK,
    **{command[1:]: command for command in GREEK.values()},
    **{"phi": r"\varphi", "lamda": r"\lambda", "ell": r"\ell"},
}
_ACCENTS = ("hat", "bar", "tilde")
_RAISED = {"plus": "+", "minus": "-", "pm": r"\pm", "star": "*", "prime": r"\prime"}
_PAPER = {"phi_plus": "phi_q_plus", "phi_minus": "phi_q_minus"}
_GREEK_COMMAND = "|".join(sorted({tex[1:] for tex in _LETTERS.values()}))
_LETTER = rf"\\(?:{_GREEK_COMMAND})(?![a-zA-Z])|[a-zA-Z]"
_SCRIPT = r"(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[a-zA-Z]+|[^\s{}\\])"
# A word or another command, which is passed over, or else a letter with its accent and scripts.
_NAME = re.compile(
    rf"\\(?:text|mathrm|mathbb|operatorname|begin|end)\{{[^{{}}]*\}}"
    rf"|(?P<accent>\\(?:{'|'.join(_ACCENTS)})\{{)?(?P<stem>{_LETTER})(?(accent)\}})"
    rf"(?P<scripts>(?:\s*[_^]{_SCRIPT})*)"
    r"|\\[a-zA-Z]+"
)


def symbol_latex(name: str) -> str:
    r"""The LaTeX for a name made of a stem and suffixes. One that is LaTeX already stays.

    >>> print(*map(symbol_latex, ["rho_hat", "r_plus", "m_3", "theta^Q"]))
    \hat{\rho} r^{+} m_{3} \theta^{Q}
    """
    if "\\" in name:
        return name
    if "{" in name:
        return (
            re.sub("[a-zA-Z]+|[^\0-\x7f]", lambda word: _spelled(word[0]), name)
            .replace(" ^", "^")
            .replace(" _", "_")
        )
    first, *rest = re.split(r"(__|[_^])", _PAPER.get(name, name).replace("\u0302", "_hat"))
    suffixes = list(zip(rest[::2], rest[1::2], strict=True))
    if not first or not all(rest):
        return _word(name)
    if numbered := re.fullmatch(r"(\D+)([0-9]+)", first):
        first, suffixes = numbered[1], [("_", numbered[2]), *suffixes]
    tex, lowered, raised = _word(first), [], []
    for mark, suffix in suffixes:
        if suffix in _ACCENTS:
            tex = rf"\{suffix}{{{tex}}}"
        elif suffix in _RAISED or mark != "_":
            raised.append(_RAISED.get(suffix) or _word(suffix))
        else:
            lowered.append(_word(suffix))
    scripts = (("_", ",".join(lowered)), ("^", " ".join(raised)))
    return tex + "".join(f"{mark}{{{script}}}" for mark, script in scripts if script)


class Renaming:
    """The reader's names for things. It notes the names that it meets, and the keys that serve."""

    def __init__(self, names: Mapping[Basic | str, str]) -> None:
        self._names = {key.name if isinstance(key, Symbol) else key: x for key, x in names.items()}
        self._keys = {_bare(symbol_latex(key)): key for key in self._names if isinstance(key, str)}
        self._unused = dict.fromkeys(self._names)
        self._met: dict[str, None] = {}

    def __contains__(self, expr: Basic) -> bool:
        return expr in self._names

    def __getitem__(self, key: Basic | str) -> str:
        self._unused.pop(key, None)
        return self._names[key]

    def symbol(self, name: str) -> str:
        if name in self._names:
            self._met[name] = None
            return self[name]
        return self.quantity(symbol_latex(name))

    def quantity(self, tex: str) -> str:
        """One name in LaTeX, which arguments may follow, under its new name or with a new stem."""
        found = _NAME.match(tex)
        if not self._names:
            return tex
        if _bare(tex) in self._keys:
            return self[self._keys[_bare(tex)]]
        return tex if found is None else "".join(self._renamed(found)) + tex[found.end() :]

    def formula(self, tex: str) -> str:
        """LaTeX that someone wrote out, with each of its letters renamed."""

        def renamed(found: re.Match[str]) -> str:
            name, scripts = self._renamed(found)
            new = name + self.formula(re.sub(rf"([_^])({_LETTER})", r"\1{\2}", scripts))
            return new if new == found[0] else f" {new} "  # so that no command runs into a letter

        return _NAME.sub(renamed, tex) if self._names else tex

    def complaint(self) -> str | None:
        """What to tell a reader who renamed something that is not there."""
        if not self._unused:
            return None
        keys = ", ".join(brief(key) for key in self._unused)
        there = ", ".join(sorted(self._met, key=str.lower)) or "none"
        return f"names= has {keys}, which nothing here is called. The names are: {there}."

    def _renamed(self, found: re.Match[str]) -> tuple[str, str]:
        """The new name, and the scripts that were no part of the old one."""
        stem, whole, scripts = found["stem"], found[0], found["scripts"]
        if stem is None:
            return whole, ""
        self._met[_typed(found)] = None
        if _bare(whole) in self._keys:
            return self[self._keys[_bare(whole)]], ""
        below, caret, above = whole.partition("^")
        if _bare(below) in self._keys and "_" not in above:
            return _as_stem(self[self._keys[_bare(below)]]), caret + above
        letter = _as_stem(self[self._keys[stem]]) if stem in self._keys else stem
        return f"{found['accent']}{letter}}}" if found["accent"] else letter, scripts


def _typed(found: re.Match[str]) -> str:
    """A name as one writes it in `names`."""
    stem = found["stem"].lstrip("\\").replace("varphi", "phi")
    accent = f"_{found['accent'][1:-1]}" if found["accent"] else ""
    index = re.match(r"\s*_\{?(\w+)\}?(?:\^|$)", found["scripts"])
    return stem + accent + (f"_{index[1]}" if index else "")


def _bare(tex: str) -> str:
    return re.sub(r"[{}\s]", "", tex)


def _as_stem(tex: str) -> str:
    """Braces let a name that has a script take another."""
    return f"{{{tex}}}" if re.search("[_^']", tex) else tex


def _spelled(word: str) -> str:
    return f"{_LETTERS[word]} " if word in _LETTERS else word if word.isascii() else _word(word)


def _word(word: str) -> str:
    if word in _LETTERS:
        return _LETTERS[word]
    if re.fullmatch(r"[a-zA-Z]'*|[-+*]|-?[0-9]+|\(\w\)", word, re.ASCII):
        return word
    if (stem := word.rstrip("'")) in _LETTERS:
        return _LETTERS[stem] + word[len(stem) :]
    if re.fullmatch("[a-zA-Z0-9]+", word):
        return rf"\mathrm{{{word}}}"
    return rf"\text{{{escape_text(word)}}}"
