"""A written file is whole or absent, and those who could open a plain file can open it."""

import errno
import os
import stat
import sys

import pytest

from recruitxl import files
from recruitxl.errors import InputError
from tests.support import REFERENCE, run

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX's modes, links or pipes")
windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "report.txt").write_text("old")
    return tmp_path / "report.txt"


def write(path):
    with files.writing(path) as scratch:
        scratch.write_text("new")


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_new_file_is_made_in_its_own_folder_like_any_other(old):
    """On Windows a file keeps the access list of the folder in which it was made."""
    with files.writing(new := old.with_name("new.txt")) as scratch:
        assert scratch.parent == old.parent
        scratch.write_text("new")
    assert new.stat().st_mode == old.stat().st_mode
    assert contents(old.parent) == {"report.txt": "old", "new.txt": "new"}


def test_replacing_leaves_nothing_else(old):
    write(old)
    assert contents(old.parent) == {"report.txt": "new"}


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664], ids=oct)
def test_a_replaced_file_keeps_its_mode_and_owners(old, mode):
    old.chmod(mode)
    if os.geteuid() == 0:
        os.chown(old, 1234, 5678)
    before = old.stat()
    write(old)
    assert stat.S_IMODE(old.stat().st_mode) == mode
    assert (old.stat().st_uid, old.stat().st_gid) == (before.st_uid, before.st_gid)


def test_a_read_only_file_is_not_replaced(old):
    old.chmod(0o444)
    for attempt in (write, lambda path: files.check_output(path, overwrite=True)):
        with pytest.raises(InputError, match="read-only"):
            attempt(old)
    assert contents(old.parent) == {"report.txt": "old"}


@windows
def test_a_file_that_is_open_is_left_whole(old):
    with old.open(), pytest.raises(InputError, match="Close it"):
        write(old)
    assert contents(old.parent) == {"report.txt": "old"}


@posix
def test_a_link_stays_a_link_and_a_pipe_stays_a_pipe(old):
    (link := old.with_name("latest.txt")).symlink_to(old)
    write(link)
    assert link.is_symlink() and old.read_text() == "new"
    os.mkfifo(pipe := old.with_name("pipe.txt"))
    with pytest.raises(InputError, match="not an ordinary file"):
        write(pipe)


def test_a_full_disk_leaves_the_old_file(old):
    with pytest.raises(InputError, match="Make room"), files.writing(old) as scratch:
        scratch.write_text("ne")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert contents(old.parent) == {"report.txt": "old"}


@posix
@pytest.mark.parametrize(
    "line", ["read --out a.csv", "read --out a.xlsx", "forecast --by 2027-06-30 --plot a.png"]
)
def test_a_command_that_can_write_no_byte_says_so_once(capsys, tmp_path, line):
    import resource

    command, *flags, name = line.split()
    (tmp_path / name).write_text("old")
    data = (REFERENCE / "simultaneous.csv", "--census", "2026-06-30", "--overwrite")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        status, _, error = run(capsys, command, *data, *flags, tmp_path / name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, error.count("\n")) == (2, 1) and "Cannot write" in error
    assert contents(tmp_path) == {name: "old"}


def test_a_name_that_is_too_long_is_one_message(tmp_path):
    with pytest.raises(InputError, match="Cannot write"):
        write(files.check_output(tmp_path / ("x" * 300)))
    assert contents(tmp_path) == {}


def test_a_folder_that_cannot_be_entered_is_one_message(old, monkeypatch):
    """The refusal is pretended, since root may enter any folder."""

    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="Permission denied"):
        patch.setattr(type(old), "stat", refuse)
        files.check_output(old)
