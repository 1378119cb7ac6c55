"""Writing to a terminal or a pipe that may be closed, or may not know Greek."""

import os
import re
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

_SPELLED = {
    **dict(zip("−–—·×′’‘“”≈⁄", "---**'''\"\"~/", strict=True)),
    **{"≤": "<=", "≥": ">=", "≠": "!=", "…": "...", "√": "sqrt", "∞": "oo", "±": "+/-"},
    **{"←": "<-", "∼": "~", "∂": "d", "″": "''", "∬": "integral ", "∭": "integral "},
    **{"∓": "-/+", "→": "->", "∫": "integral ", "Σ": "sum ", "Π": "product ", "∈": "in"},
    **{
        "\u0302": "_hat",
        "\u0303": "_tilde",
        "⁺": "_plus",
        "⁻": "_minus",
        "²": "^2",
        "³": "^3",
        "ᵏ": "^k",
        "ⁿ": "^n",
    },
}


def encodable(text: str, encoding: str | None) -> str:
    """The text, with each character that the encoding lacks spelled in ASCII.

    >>> encodable("Padé: ρ̂ ≤ −1", "ascii")
    'Pade: rho_hat <= -1'
    """

    def fitted(found: re.Match[str]) -> str:
        try:
            found[0].encode(encoding or "utf-8")
        except UnicodeEncodeError:
            return _spelled(found[0])
        return found[0]

    return re.sub(r"[^\x00-\x7f]", fitted, text)


def _spelled(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    plain = unicodedata.normalize("NFKD", character).replace("⁄", "/")
    return (
        plain.encode("ascii", "ignore") or character.encode("ascii", "backslashreplace")
    ).decode()


def put(text: str, stream: TextIO | None) -> None:
    """Write and flush. A failure leaves nothing for Python to flush, and fail on, at exit."""
    if stream is None:
        raise BrokenPipeError
    try:
        stream.write(encodable(text, stream.encoding))
        stream.flush()
    except OSError:
        with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


def tell(message: str) -> None:
    """A message on stderr. If nobody reads that, the exit code still tells."""
    with suppress(OSError):
        put(f"nigwh: {message}\n", sys.stderr)
