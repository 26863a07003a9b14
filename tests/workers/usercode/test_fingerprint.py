import os
import subprocess
import sys

import attrs
import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.protocols import Cluster, MisCD, MisNoCD
from sleepradio.sweeps import open_sweep
from sleepradio.workers.usercode import ownership
from sleepradio.workers.usercode.fingerprint import fingerprint

SCRIPT = """
import dataclasses, enum, functools, re, typing, attrs, numpy
WORDS = {"alpha", "beta", "gamma", "delta"}
TABLE = numpy.array([1, 2])
UNUSED = 1
PATTERN = re.compile("x+")
class Mood(enum.Enum):
    CALM = 3
@attrs.frozen
class Pause:
    rounds: int = 4
    def length(self):
        return self.rounds + 5
    @property
    def more(self):
        return 6
@dataclasses.dataclass(frozen=True)
class Extra(typing.Generic[typing.TypeVar("T")]):
    rounds: int = 7
@functools.cache
def helper(depth):
    return helper(depth - 1) if depth else 8
def make(captured):
    async def protocol(node, channel, default=9):
        total = sum(len(word) for word in WORDS if word in {"alpha", "beta"}) + int(TABLE[1])
        total += Mood.CALM.value + Pause().length() + Pause().more + Extra().rounds
        total += len(PATTERN.pattern)
        await channel.sleep(total + helper(2) + captured + default + 10)
    return protocol
protocol = make(11)
"""


def defined(source, name="__main__"):
    space = {"__name__": name} if name else {}
    exec(source, space)
    return space["protocol"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"gamma"', '"omega"'),
        ("x+", "x*"),
        ("[1, 2]", "[1, 3]"),
        ("CALM = 3", "CALM = 0"),
        ("int = 4", "int = 0"),
        ("+ 5", "- 5"),
        ("return 6", "return 0"),
        ("int = 7", "int = 0"),
        ("else 8", "else 0"),
        ("default=9", "default=0"),
        ("+ 10", "+ 10.0"),
        ("make(11)", "make(0)"),
    ],
)
def test_an_edit_to_anything_that_a_protocol_reaches_changes_it(old, new):
    assert old in SCRIPT
    assert fingerprint(defined(SCRIPT.replace(old, new))) != fingerprint(defined(SCRIPT))


def test_a_class_without_a_module_counts_by_its_code():
    source = "class P:\n async def __call__(self, node, channel): return 1\nprotocol = P()"
    assert fingerprint(defined(source, None)) != fingerprint(
        defined(source.replace("1", "2"), None)
    )


def test_the_rest_of_a_script_does_not_count():
    other = "# a comment\n\n" + SCRIPT.replace("UNUSED = 1", "UNUSED = total = rounds = 2")
    assert fingerprint(defined(other)) == fingerprint(defined(SCRIPT))


def test_a_fingerprint_is_the_same_in_another_process_with_other_hashes():
    ending = (
        "from sleepradio.workers.usercode.fingerprint import *; print(fingerprint(protocol).digest)"
    )
    hashes = {**os.environ, "PYTHONHASHSEED": "12345"}
    printed = subprocess.check_output(
        [sys.executable, "-c", SCRIPT + ending], env=hashes, text=True
    )
    assert printed.strip() == fingerprint(defined(SCRIPT)).digest


def test_a_built_in_depends_on_the_modules_that_it_uses_and_no_others(monkeypatch):
    def used(protocol):
        return set(fingerprint(protocol).tracked.split())

    monkeypatch.setattr(ownership, "_code_digest", lambda module: module.rpartition(".")[2] + " ")
    assert {"mis_cd", "parameters"} <= used(MisCD())
    assert not {"mis_lean", "mis_no_cd", "backoff"} & used(MisCD())
    assert {"competition", "mis_davies", "backoff"} <= used(MisNoCD())
    assert "mis_no_cd" in used(Cluster(mis=MisNoCD())) - used(Cluster())
    assert {"mis_cd", "mis_lean"} <= used(sr)


def test_our_classes_count_by_their_names_and_the_fields_that_were_chosen():
    def radio(module, **defaults):
        fields = {name: attrs.field(default=x) for name, x in defaults.items()}
        kind = attrs.make_class("Radio", fields)
        kind.__module__ = module
        return kind

    old, new = radio("sleepradio.problems.power", volts=3), radio("sleepradio", kbps=None, volts=3)
    assert fingerprint(old(volts=2)) == fingerprint(new(volts=2))
    assert len({fingerprint(x) for x in (new(), new(volts=2), new(kbps=2))}) == 3


@pytest.mark.parametrize(
    "body",
    [
        "from lab_helper import ROUNDS\nasync def p(node, channel):\n await channel.sleep(ROUNDS)",
        "import lab_helper\nasync def p(node, channel):\n await channel.sleep(lab_helper.ROUNDS)",
        "async def p(node, channel):\n import lab_helper as h\n await channel.sleep(h.ROUNDS)",
    ],
)
def test_an_edit_to_a_file_that_a_protocol_imports_is_seen(quick, folder, body):
    (folder / "mine.py").write_text(body)
    for rounds in (3, 44):
        (folder / "lab_helper.py").write_text(f"ROUNDS = {rounds}")
        assert [row.rounds for row in quick("mine.py:p")] == [rounds] * 2
        for name in [name for name in sys.modules if name.startswith(("lab_", "sleepradio_user"))]:
            del sys.modules[name]


def test_an_edited_files_old_rows_are_out_of_sight_until_the_edit_is_undone(quick, folder):
    def version(rounds, seeds):
        (folder / "mine.py").write_text(f"async def p(n, c):\n await c.sleep({rounds})")
        executed = quick("mine.py:p", seeds=seeds).executed
        return executed, [row.rounds for row in open_sweep("runs.sqlite")]

    assert version(1, seeds=3) == (3, [1, 1, 1])
    assert version(2, seeds=2) == (2, [2, 2])
    assert version(1, seeds=3) == (0, [1, 1, 1])


def test_a_graph_counts_by_its_content_and_not_by_its_name_or_order(quick, folder):
    (folder / "a.txt").write_text("1 2\n2 3\n")
    (folder / "b.txt").write_text("# the same\n3 2\n2 1\n")
    assert quick(topologies="a.txt").executed == 2
    assert quick(topologies=["b.txt", nx.path_graph([3, 2, 1])]).executed == 0
    (folder / "a.txt").write_text("1 2\n1 3\n")
    assert quick(topologies="a.txt").executed == 2
    assert quick(topologies=nx.path_graph(["1", "2", "3"])).executed == 2


def test_a_loaded_graph_counts_by_its_links_and_not_by_the_views_that_were_used(write):
    write("links.csv", "src,dst,pdr\n1,2,0.9\n2,1,0.9\n1,3,0.1\n")
    graph = sr.load_topology("links.csv", threshold=0.5)
    before = fingerprint(graph)
    assert (len(graph.degree), len(graph.edges), len(graph.graph["links"].in_edges)) == (3, 1, 3)
    assert fingerprint(graph) == before
    write("links.csv", "src,dst,pdr\n1,2,0.9\n2,1,0.9\n1,3,0.2\n")
    assert fingerprint(sr.load_topology("links.csv", threshold=0.5)) != before


def test_each_option_is_part_of_the_identity(quick):
    for options in (
        {},
        {"model": "beep"},
        {"until": "decided"},
        {"max_rounds": 5},
        {"n": 100},
        {"max_degree": 9},
        {"message_bits": None},
        {"check": "cluster"},
        {"faults": ["loss:p=0.1"]},
        {"faults": ["loss:p=0.2"]},
        {"parameters": {"beta": 5}},
        {"topologies": "cycle:n=9"},
    ):
        assert quick(seeds=1, **options).executed == 1, options
    assert quick(seeds=1, model="cd", check="mis").executed == 0
