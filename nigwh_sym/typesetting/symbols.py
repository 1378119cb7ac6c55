"""From the name of a symbol to its LaTeX, in the paper's notation or in the reader's."""

import re
from collections.abc import Mapping
from typing import Any

from nigwh_sym.typesetting.text import GREEK, escape_text

_LETTERS = {
    **GREEK,
    **{command[1:]: command for command in GREEK.values()},
    **{"phi": r"\varphi", "lamda": r"\lambda", "ell": r"\ell"},
}
_ACCENTS = ("hat", "bar", "tilde")
_RAISED = {"plus": "+", "minus": "-", "pm": r"\pm", "star": "*", "prime": r"\prime"}
_PAPER = {"phi_plus": "phi_q_plus", "phi_minus": "phi_q_minus"}
_STEM = re.compile(r"(\\hat\{)?(\\[a-zA-Z]+|[a-zA-Z])(?(1)\})(?=[_^(']|\\left|\\!|$)")


def symbol_latex(name: str, names: Mapping[Any, str]) -> str:
    r"""The LaTeX for a name made of a stem and suffixes. One that is LaTeX already stays.

    >>> print(symbol_latex("rho_hat", {}), symbol_latex("r_plus", {}), symbol_latex("m_3", {}))
    \hat{\rho} r^{+} m_{3}
    """
    if name in names:
        return names[name]
    if re.search(r"[\\{^]", name):
        return renamed(name, names)
    stem, *suffixes = _PAPER.get(name, name).replace("\u0302", "_hat").split("_")
    if not stem or not all(suffixes):
        return _word(name)
    if numbered := re.fullmatch(r"(\D+)([0-9]+)", stem):
        stem, suffixes = numbered[1], [numbered[2], *suffixes]
    tex = _as_stem(names[stem]) if stem in names else _word(stem)
    for accent in (suffix for suffix in suffixes if suffix in _ACCENTS):
        tex = rf"\{accent}{{{tex}}}"
    lowered = ",".join(_word(s) for s in suffixes if s not in _ACCENTS and s not in _RAISED)
    raised = " ".join(_RAISED[suffix] for suffix in suffixes if suffix in _RAISED)
    return tex + (f"_{{{lowered}}}" if lowered else "") + (f"^{{{raised}}}" if raised else "")


def renamed(tex: str, names: Mapping[Any, str]) -> str:
    """A name that is given in LaTeX, after the reader's renaming of it or of its stem."""
    keys = {_bare(symbol_latex(k, {}) if k.isidentifier() else k): k for k in _strings(names)}
    head, bracket, arguments = tex.partition("(")
    if _bare(tex) in keys:
        return names[keys[_bare(tex)]]
    if _bare(head) in keys:
        return names[keys[_bare(head)]] + bracket + arguments
    if (stem := _STEM.match(tex)) and stem[2] in keys:
        return tex[: stem.start(2)] + _as_stem(names[keys[stem[2]]]) + tex[stem.end(2) :]
    return tex


def _strings(names: Mapping[Any, str]) -> list[str]:
    return [key for key in names if isinstance(key, str)]


def _bare(tex: str) -> str:
    return re.sub(r"[{}\s]", "", tex)


def _as_stem(tex: str) -> str:
    """Braces let a name that has a script take another."""
    return f"{{{tex}}}" if re.search("[_^']", tex) else tex


def _word(word: str) -> str:
    if word in _LETTERS:
        return _LETTERS[word]
    if re.fullmatch("[a-zA-Z]'*|[0-9]+", word):
        return word
    if re.fullmatch("[a-zA-Z0-9]+", word):
        return rf"\mathrm{{{word}}}"
    return rf"\text{{{escape_text(word)}}}"
