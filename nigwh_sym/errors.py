"""The errors that this package raises on purpose."""

from typing import NamedTuple


class Advice(NamedTuple):
    """A way out for a Python user: the name of what to use, and the sentence that says so."""

    use: str
    sentence: str


class NIGError(Exception):
    """The base of every error raised on purpose.

    `argument` names the argument at fault, if there is one. The message is the `reason` and then
    the `advice`. They stay apart, so that the command can name its own flags in their place.

    >>> error = InputError("n = 0 is too small.", argument="n")
    >>> error.argument, str(error)
    ('n', 'n = 0 is too small.')
    """

    def __init__(
        self, reason: str = "", *, argument: str | None = None, advice: Advice | None = None
    ) -> None:
        super().__init__(reason if advice is None else f"{reason} {advice.sentence}")
        self.reason, self.argument, self.advice = reason, argument, advice


class InputError(NIGError, ValueError):
    """An argument is unreadable, or outside the domain of the quantity asked for."""


class LimitError(InputError):
    """The request is past one of the stated limits."""


class UndecidedError(InputError):
    """The answer depends on a sign that the symbols leave open."""


class PrecisionError(NIGError, ArithmeticError, ValueError):
    """The digits asked for cannot be guaranteed.

    It is a `ValueError` because SymPy, which asks numbers for their sign, expects no other.
    """


class MissingExtraError(NIGError, ImportError):
    """An optional dependency is not installed."""

    @classmethod
    def naming(cls, feature: str, package: str, extra: str) -> "MissingExtraError":
        """The error for a `feature` that needs `package`, with the commands that install it."""
        return cls(
            f"{feature} needs {package}. Install it with `pip install {package}`, "
            f'or with `pip install ".[{extra}]"` in a checkout of nigwh_sym.'
        )
