import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath
from unittest.mock import Mock

import pytest

import sleepradio as sr
from sleepradio.base.outputs import SWEEP_STORE_ID, check_outputs, sqlite_address, whole_file

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX paths and permissions")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old").write_text("precious")


def names():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize(
    ("outputs", "cause"),
    [
        (["no/new"], "there is no folder no"),
        (["old/new"], "there is no folder old"),
        (["."], "it is a folder"),
        ([""], "it is a folder"),
        (["new", None, "./new"], "two outputs have that name"),
        (["x" * 5000], "cannot write x"),
        (["a\0b"], "cannot write a"),
        ([7], "name of a file to write, not 7"),
        pytest.param([os.devnull], "it is a device", marks=posix),
    ],
)
def test_unusable_output_is_refused_and_nothing_is_made(outputs, cause):
    with pytest.raises(sr.OptionError, match=cause):
        check_outputs(*outputs)
    assert names() == ["old"]


@posix
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_input_is_recognised_under_another_name(link):
    link(Path("alias"), "old")
    with pytest.raises(sr.OptionError, match="also an input"):
        check_outputs("alias", inputs=[None, "udg:n=5", Path("old").resolve()])


def test_sweep_store_is_never_an_output():
    with closing(sqlite3.connect("store")) as db:
        db.execute(f"PRAGMA application_id = {SWEEP_STORE_ID}")
    with pytest.raises(sr.OptionError, match="is a sweep store"):
        check_outputs("store")


def test_read_only_file_or_folder_is_refused(monkeypatch):
    """By stand-ins for the permissions, which would not hold root back."""
    monkeypatch.setattr(os, "access", Mock(return_value=False))
    monkeypatch.setattr(Path, "touch", Mock(side_effect=PermissionError(13, "Permission denied")))
    with pytest.raises(sr.OptionError, match="old: it is read-only"):
        check_outputs("old")
    with pytest.raises(sr.OptionError, match="new: its folder is read-only"):
        check_outputs("new")


@pytest.mark.parametrize(
    ("trouble", "raised"),
    [(OSError(28, "No space left"), sr.OptionError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_failed_write_leaves_the_earlier_file_whole(trouble, raised):
    def write():
        with whole_file("old") as draft:
            draft.write_text("half")
            raise trouble

    with pytest.raises(raised):
        write()
    assert (names(), Path("old").read_text()) == (["old"], "precious")


def test_file_that_appears_during_the_work_is_not_replaced_unasked():
    def write():
        with whole_file("new", overwrite=False) as draft:
            draft.write_text("mine")
            Path("new").write_text("theirs")

    with pytest.raises(sr.OptionError, match="exists already"):
        write()
    assert (names(), Path("new").read_text()) == (["new", "old"], "theirs")


@posix
def test_replacing_keeps_a_link_and_the_permissions():
    Path("old").chmod(0o600)
    Path("alias").symlink_to("old")
    with whole_file("alias") as draft:
        draft.write_text("new")
    assert Path("alias").is_symlink()
    assert (Path("old").read_text(), Path("old").stat().st_mode & 0o777) == ("new", 0o600)


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (r"\\server\share\a b#.db", "file:////server/share/a%20b%23.db?mode=rw"),
        (r"C:\runs\a.db", "file:///C:/runs/a.db?mode=rw"),
    ],
)
def test_address_of_a_windows_path_names_no_host(path, address):
    assert sqlite_address(PureWindowsPath(path), "rw") == address


@posix
def test_sqlite_opens_the_address_of_a_network_drive(tmp_path):
    """POSIX reads //tmp/x as /tmp/x, so a local folder can stand in for the server."""
    drive = PureWindowsPath(f"/{tmp_path}/odd?#%41.db")
    sqlite3.connect(sqlite_address(drive, "rwc"), uri=True).close()
    assert names() == ["odd?#%41.db", "old"]
