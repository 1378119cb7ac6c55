"""The commands by name, each with an example to paste."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from nigwh_sym.cli.jobs import Outcome

    Answering = Callable[..., Outcome]


class Command(NamedTuple):
    function: Answering
    example: str


COMMANDS: dict[str, Command] = {}

PAPER = "--theta -1 --sigma 1 --kappa 187/64 --mu -4 --q 1"
STOCK = "--alpha 15 --beta -5 --delta 1/2"


def command(example: str) -> Callable[[Answering], Answering]:
    """Register a function of a job and of the command's own flags. Its docstring is the help."""

    def register(function: Answering) -> Answering:
        COMMANDS[function.__name__] = Command(function, example)
        return function

    return register
