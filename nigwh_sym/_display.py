"""How an object reaches its page without importing it. The package sets the hooks on import."""

from collections.abc import Callable

hooks: dict[str, Callable[..., str | None]] = {}


class Displayed:
    """An object that a notebook shows as a formula."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        return hooks["notebook_latex"](self)
