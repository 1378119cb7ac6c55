"""What people type from habit, and a parser would take in silence or refuse without a hint."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Iterator, Sequence

from typer.core import TyperOption

from nigwh_sym.errors import InputError

_NUMBER = re.compile(r"[-−+]?[\d.,].*|-?(?:oo|inf)", re.DOTALL)
_DECIMAL_COMMA = re.compile(r"\s*([-−+]?\d+),(\d+)\s*")
# With three places the reader refuses the comma as ambiguous, and says so itself.
_THOUSANDS = re.compile(r"[-−+]?[1-9]\d{0,2}(?:,\d{3})+")
_LIST = re.compile(r"[\[({]?(?:\s*[-−+]?[\d.][\d.eE%/+-]*[\s,;]+)+[-−+]?[\d.][\d.eE%/+-]*[\])}]?")
_MIXED_FRACTION = re.compile(r"[-−+]?\d+ +\d+/\d+")
_MOST_SHOWN = 3


def warnings(options: Iterable[TyperOption], arguments: Sequence[str]) -> Iterator[str]:
    """What the user should hear of how the arguments are read. A list after one flag is refused."""
    seen: dict[TyperOption, list[str]] = {}
    for option, flag, values in _given(options, arguments):
        value = values[0]
        if option.multiple and not _THOUSANDS.fullmatch(value):
            if len(values) == 1 and (found := _DECIMAL_COMMA.fullmatch(value)):
                yield (
                    f"{flag} {value} is read as the one number {found[1]}.{found[2]}. "
                    f"For two, write {_repeated(flag, found.groups())}."
                )
            elif _LIST.fullmatch(value.strip()) and not _MIXED_FRACTION.fullmatch(value):
                values = re.findall(r"[^\s,;()\[\]{}]+", " ".join(values))
        if len(values) > 1:
            way = (
                f"Give the flag once for each: {_repeated(flag, values)}"
                if option.multiple
                else f"Give one, or put it in quotes: {flag} {shlex.quote(' '.join(values)[:60])}"
            )
            raise InputError(f"{flag} takes one value at a time. {way}")
        seen.setdefault(option, []).append(f"{flag} {value[:40]}")
    for option, uses in seen.items():
        if len(uses) > 1 and not option.multiple:
            times = "twice" if len(uses) == 2 else f"{len(uses)} times"
            yield f"{option.opts[0]} is given {times}. The last one counts: {uses[-1]}."


def _repeated(flag: str, values: Sequence[str]) -> str:
    shown = [f"{flag} {shlex.quote(value.rstrip(',;')[:40])}" for value in values[:_MOST_SHOWN]]
    return " ".join(shown + ["..."] * (len(values) > _MOST_SHOWN))


def _given(
    options: Iterable[TyperOption], arguments: Sequence[str]
) -> Iterator[tuple[TyperOption, str, list[str]]]:
    """Each flag that takes a value, with that value and the stray numbers that follow it."""
    by_flag = {flag: x for x in options if not x.is_flag for flag in x.opts}
    pending = list(reversed(arguments))
    while pending:
        word = pending.pop()
        flag, joined, value = word.partition("=")
        if flag not in by_flag:
            flag, joined, value = word[:2], word[2:], word[2:]  # as in -n5
        if flag in by_flag and (joined or pending):
            values = [value if joined else pending.pop()]
            while pending and _NUMBER.fullmatch(pending[-1]):
                values.append(pending.pop())
            yield by_flag[flag], flag, values
