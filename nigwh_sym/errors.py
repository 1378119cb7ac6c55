"""The errors that this package raises on purpose."""


class NIGError(Exception):
    """The base of every error raised on purpose."""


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
