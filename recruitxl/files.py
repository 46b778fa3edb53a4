"""Write an output file whole or not at all, and never over a file unasked."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from recruitxl.errors import InputError, Use

PathLike = str | os.PathLike[str]

_REMEDIES = {
    errno.ENAMETOOLONG: "Choose a shorter name.",
    errno.ENOSPC: "Make room on the disk, or choose another place.",
    errno.EACCES: "Close it if it is open, or choose a place that you may write to.",
}


def check_output(
    path: PathLike,
    *,
    overwrite: bool = False,
    inputs: Iterable[PathLike | None] = (),
    suffixes: Iterable[str] = (),
) -> Path:
    """Refuse a path that must not be written. Call it before slow work, so as to fail early."""
    target = Path(path)
    allowed = tuple(suffixes)
    if allowed and target.suffix.lower() not in allowed:
        raise InputError(f"Cannot write {target}: end its name with {' or '.join(allowed)}.")
    with _one_message(target):
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {target}: make the folder {target.parent} first.")
        if _replaced(target):
            if any(name and os.path.exists(name) and target.samefile(name) for name in inputs):
                raise InputError(f"Cannot write {target}: it is an input. Choose another name.")
            if not overwrite:
                raise InputError(
                    f"{target} already exists. Choose another name, or add ",
                    Use("overwrite", True),
                    ".",
                )
    return target


@contextmanager
def writing(path: PathLike) -> Iterator[Path]:
    """Give an empty scratch file, and put it in the place of `path` if the block succeeds.

    The result has the permissions of the file that it replaces, or else those of any new file in
    its folder. A link is followed, and stays a link.
    """
    with _one_message(path):
        old = _replaced(Path(path))
        target = Path(os.path.realpath(path) if os.path.islink(path) else path)
        # Not from tempfile, whose files and folders only their owner can open.
        scratch = target.with_name(f".recruitxl-{os.urandom(6).hex()}{target.suffix}")
        scratch.touch(0o600 if old else 0o666, exist_ok=False)
        try:
            yield scratch
            # A network drive may report that it is full only now.
            with scratch.open("r+b") as file:
                os.fsync(file.fileno())
            if old:
                _replace(target, scratch, old)
            else:
                scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def _one_message(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = (error.strerror or str(error)).rstrip(".")
        remedy = _REMEDIES.get(error.errno or 0, "Choose another name or place.")
        raise InputError(f"Cannot write {path}: {reason}. {remedy}") from error


def _replaced(target: Path) -> os.stat_result | None:
    """The status of the file that writing `target` would replace, or None if there is none."""
    try:
        old = target.stat()
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(old.st_mode):
        kind = "a folder" if stat.S_ISDIR(old.st_mode) else "not an ordinary file"
        raise InputError(f"Cannot write {target}: it is {kind}. Give a file name.")
    if not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise InputError(f"Cannot write {target}: it is read-only. Choose another name.")
    return old


def _replace(target: Path, scratch: Path, old: os.stat_result) -> None:
    """Move `scratch` onto the existing `target`, keeping who may read and write that."""
    if sys.platform == "win32":
        import ctypes

        # ReplaceFile carries the access list over. Without a backup, a failure can lose both.
        backup, ignore_merge_errors = Path(f"{scratch}.old"), 2
        replace_file = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
        if not replace_file(*map(str, (target, scratch, backup)), ignore_merge_errors, None, None):
            error = ctypes.WinError(ctypes.get_last_error())
            if not target.exists():
                backup.rename(target)
            raise error
        with suppress(OSError):
            backup.unlink()
    else:
        # Only a member may give a file to a group, and only root to another owner.
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(scratch, owner, group)
        with suppress(OSError):
            scratch.chmod(stat.S_IMODE(old.st_mode))
        if sys.platform == "linux":
            with suppress(OSError):
                access_list = "system.posix_acl_access"
                os.setxattr(scratch, access_list, os.getxattr(target, access_list))
        scratch.replace(target)
