"""The command as a process of its own, which alone may change how the collector works."""

import gc
import subprocess
import sys

from typer.testing import CliRunner

from sleepradio.cli import app

LOGGING = """
import gc

log = open("log.txt", "w")

async def protocol(node, channel):
    print(gc.isenabled(), file=log)
    return 1
"""


def test_a_users_code_runs_with_the_collector_and_its_open_files_are_written_out(tmp_path):
    (tmp_path / "own.py").write_text(LOGGING)
    command = [sys.executable, "-m", "sleepradio", "run", "own.py:protocol", "path:n=2"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "log.txt").read_text() == "True\nTrue\n"


def test_a_command_within_another_program_leaves_the_collector_switched_off():
    gc.disable()
    try:
        assert CliRunner().invoke(app, ["run", "mis-cd", "path:n=2"]).exit_code == 0
        assert not gc.isenabled()
    finally:
        gc.enable()
