"""docs/reference/commands.md and ``--help`` keep up with the commands."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from sleepradio.cli import app
from sleepradio.topology.specs import GENERATORS

PAGE = (Path(__file__).parents[2] / "docs/reference/commands.md").read_text(encoding="utf-8")
SECTIONS = dict(part.split("\n", 1) for part in PAGE.split("\n## ")[1:])
COMMANDS = get_command(app).commands


def flags_of(command):
    names = [name for each in command.params for name in (*each.opts, *each.secondary_opts)]
    return {name for name in names if name.startswith("--")}


def flags_in(text):
    return set(re.findall(r"`(--[\w-]+)", text))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_reference_names_every_flag_of_a_command_and_no_other(name):
    flags, own = flags_of(COMMANDS[name]), flags_in(SECTIONS[f"sleepradio {name}"])
    assert own <= flags
    assert flags <= own | flags_in(SECTIONS["Shared flags"])


def test_each_shared_flag_in_the_reference_belongs_to_several_commands():
    for flag in flags_in(SECTIONS["Shared flags"]):
        assert sum(flag in flags_of(command) for command in COMMANDS.values()) > 1, flag


def test_help_names_every_generator():
    (topology,) = [each for each in COMMANDS["run"].params if each.name == "topology"]
    assert set(GENERATORS) <= set(re.findall(r"[\w-]+", topology.help))
