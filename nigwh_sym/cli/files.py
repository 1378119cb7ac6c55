"""Writing a file whole, or not at all."""

import errno
import os
import secrets
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from nigwh_sym.errors import InputError


def write_whole(name: str, make: Callable[[], str]) -> None:
    """Put what `make` gives in the file. If anything fails, an existing file stays as it was.

    A symbolic link is followed, and the file that is replaced hands on its permissions. A place
    that cannot be written is refused before the work starts.
    """
    try:
        old = _status(name)
        if old is None or stat.S_ISREG(old.st_mode):
            _replace(Path(os.path.realpath(name)), old, make)
        else:  # a pipe or a device has no contents to keep, and must not be replaced
            Path(name).write_text(make(), encoding="utf-8")
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {name!r}: {error.strerror or error}.") from None


def _status(name: str) -> os.stat_result | None:
    if not os.path.basename(name) or os.path.isdir(name):
        raise IsADirectoryError(errno.EISDIR, "give the name of a file, not of a directory")
    try:
        found = os.stat(name)
    except FileNotFoundError:
        return None
    if not os.access(name, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    return found


def _replace(path: Path, old: os.stat_result | None, make: Callable[[], str]) -> None:
    if not path.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "its directory does not exist")
    if not os.access(path.parent, os.W_OK):
        raise PermissionError(errno.EACCES, "its directory is read-only")
    text = make()
    # In the same directory, because only there is the renaming atomic.
    draft = path.with_name(f".nigwh-{secrets.token_hex(8)}.tmp")
    mode = 0o666 if old is None else 0o600
    try:
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            file.write(text.encode("utf-8", "replace"))
            file.flush()
            os.fsync(file.fileno())
        if old is not None:
            with suppress(OSError, AttributeError):  # only root may, and Windows cannot
                os.chown(draft, old.st_uid, old.st_gid)
            draft.chmod(stat.S_IMODE(old.st_mode))
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
