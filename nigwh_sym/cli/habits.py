"""What people type from habit, and a parser would take in silence or refuse without a hint."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Iterator, Sequence

from typer.core import TyperOption

from nigwh_sym.errors import InputError

_NUMBER = re.compile(r"[-−+]?[\d.,].*|-?(?:oo|inf)|[-+*/]", re.DOTALL)
# Before exactly three places the reader refuses a comma as ambiguous, and says so itself.
_DECIMAL_COMMA = re.compile(r"(?![-−+]?[1-9]\d{0,2},\d{3}$)([^,\s]*\d),(\d[^,\s]*)")
_ITEM = re.compile(r"[^\s,;()\[\]{}]+")
_MOST_SHOWN = 3


def warnings(options: Iterable[TyperOption], arguments: Sequence[str]) -> Iterator[str]:
    """What the user should hear of how the arguments are read. A list after one flag is refused."""
    seen: dict[TyperOption, list[str]] = {}
    for option, flag, (value, *stray) in _given(options, arguments):
        if stray and option.multiple:
            raise InputError(_one_at_a_time(flag, [value, *stray]))
        if stray:
            quoted = shlex.quote(" ".join([value, *stray])[:60])
            raise InputError(f"{flag} takes one value. If that has spaces, write {flag} {quoted}")
        if option.multiple and (found := _DECIMAL_COMMA.fullmatch(value.strip())):
            yield (
                f"{flag} {value} is read as the one number {found[1]}.{found[2]}. "
                f"For two, write {_repeated(flag, found.groups())}."
            )
        seen.setdefault(option, []).append(f"{flag} {value[:40]}")
    for option, uses in seen.items():
        if len(uses) > 1 and not option.multiple:
            times = "twice" if len(uses) == 2 else f"{len(uses)} times"
            yield f"{option.opts[0]} is given {times}. The last one counts: {uses[-1]}."


def list_hint(option: TyperOption, arguments: Sequence[str]) -> str:
    """For a flag whose value was refused: how to give several, if that looks like a list."""
    for _, flag, (value, *_) in _given([option] * option.multiple, arguments):
        items = _ITEM.findall(value)
        if len(items) > 1 and all(map(_NUMBER.fullmatch, items)):
            return _one_at_a_time(flag, items)
    return ""


def _one_at_a_time(flag: str, values: Sequence[str]) -> str:
    return f"{flag} takes one value at a time. Repeat it: {_repeated(flag, values)}"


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
