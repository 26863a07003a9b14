"""A row's command repeats it, or is absent."""

import json
import subprocess
import sys
from functools import partial
from importlib import import_module
from types import SimpleNamespace

import pytest

import sleepradio as sr
from sleepradio.sweeps import open_sweep

MODULE = """
import dataclasses
import sleepradio as sr
from lab_table import TABLE
ROUNDS = 1

async def p(node, channel, more=0):
    await channel.sleep(ROUNDS + more + len(TABLE))
p.model = "beep"

@dataclasses.dataclass
class P:
    more: int = 0
    async def __call__(self, node, channel):
        await p(node, channel, self.more)

def never(graph, result):
    return False
strict = sr.Problem(check=never)
"""


@pytest.fixture
def mine(write):
    write("lab_table.py", "TABLE = []")
    write("lab_mine.py", MODULE)
    return import_module("lab_mine")


def test_what_is_as_its_file_makes_it_has_a_command(quick, mine, repeated):
    protocols = {"function": mine.p, "partial": partial(mine.p, more=3), "class": mine.P}
    rows = list(quick(protocols, check=mine.strict, seeds=1))
    assert [(row.rounds, row.model) for row in rows] == [(1, "beep"), (4, "beep"), (1, "cd")]
    for row in rows:
        alone = repeated(row)
        assert (alone["rounds"], alone["model"], alone["valid"]) == (row.rounds, row.model, False)


@pytest.mark.parametrize(
    "change", ["ROUNDS = 2", "p.model = 'cd'", "p.__defaults__ = (2,)", "TABLE.append(0)"]
)
def test_what_a_program_has_changed_has_none(quick, mine, change):
    exec(change, vars(mine))
    assert [row.command for row in quick(mine.p)] == [None, None]


def test_a_file_whose_helper_a_program_has_changed_has_none(quick, mine):
    assert all(row.command for row in quick("lab_mine.py:p"))
    mine.TABLE.append(0)
    assert [(row.rounds, row.command) for row in quick("lab_mine.py:p")] == [(2, None)] * 2


def test_a_file_may_work_out_its_constants(quick, write, repeated):
    top = "import logging, math\nlog = logging.getLogger(__name__)\nK = int(math.log(30))\n"
    write("lab_mine.py", top + "async def p(node, channel): await channel.sleep(K)")
    (row,) = quick(import_module("lab_mine").p, seeds=1)
    assert repeated(row)["rounds"] == row.rounds == 3


@pytest.mark.parametrize("top", ["{}", "def floor(): {}\nfloor()"])
def test_a_file_that_does_more_than_define_is_not_run_again(quick, write, folder, top):
    top = top.format("open('log', 'a').close()")
    write("lab_mine.py", top + "\nasync def p(node, channel): pass")
    protocol = import_module("lab_mine").p
    (folder / "log").unlink()
    assert [row.command for row in quick(protocol)] == [None, None]
    assert not (folder / "log").exists()


def test_a_script_has_one_until_it_changes_a_global(mine, write, repeated):
    main = """
if __name__ == "__main__":
    import json
    for ROUNDS in (1, 5):
        (row,) = sr.sweep(p, "path:n=2", seeds=1, jobs=0)
        print(json.dumps({"rounds": row.rounds, "command": row.command}))
"""
    write("study.py", MODULE + main)
    lines = subprocess.check_output([sys.executable, "study.py"], text=True).splitlines()
    same, changed = (SimpleNamespace(**json.loads(line)) for line in lines)
    assert repeated(same)["rounds"] == same.rounds == 1
    assert (changed.rounds, changed.command) == (5, None)


@pytest.mark.parametrize("file", ["lab_mine.py", "net.txt"])
def test_an_edit_after_the_sweep_takes_the_command_away(quick, mine, write, file):
    write("net.txt", "1 2")
    assert all(row.command for row in quick("lab_mine.py:p", "net.txt"))
    write(file, "2 3 4")
    assert [row.command for row in open_sweep("runs.sqlite")] == [None, None]


def test_a_partial_keeps_its_functions_model_problem_and_defaults(quick):
    @sr.declare(model="no-cd", problem="mis")
    async def joins(node, channel, delay=1, verdict=True):
        await channel.sleep(delay)
        return verdict

    (row,) = quick(partial(joins, delay=2), seeds=1)
    assert (row.model, row.valid) == ("no-cd", False)
    assert (row.settings, row.parameters) == ({"delay": 2}, {"delay": 2, "verdict": True})
