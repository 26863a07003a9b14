"""A sweep says so when a run fills something that the caller will never see."""

from functools import partial
from importlib import import_module

import pytest

import sleepradio as sr

PROTOCOL = """
import attrs, collections, dataclasses, enum, functools, logging, networkx, numpy, types
{top}
async def p(node, channel):
    {line}
"""


@pytest.fixture
def protocol(write):
    def load(top, line):
        write("lab_box.py", "seen = []")
        write("lab_mine.py", PROTOCOL.format(top=top, line=line))
        return import_module("lab_mine").p

    return load


@pytest.mark.parametrize(
    ("top", "line"),
    [
        ("seen = []", "seen.append(1)"),
        ("seen = {}", "seen[1] = 2"),
        ("seen = set()", "seen.add(1)"),
        ("seen = {'a': []}", "seen['a'].append(1)"),
        ("seen = [0]", "seen[0] += 1"),
        ("seen = 0", "global seen; seen += 1"),
        ("seen = collections.Counter()", "seen[1] += 1"),
        ("seen = numpy.zeros(2)", "seen[1] = 1"),
        ("seen = [].append", "seen(1)"),
        ("box = types.SimpleNamespace()", "box.seen = 1"),
        ("class Box: seen = []\nbox = Box()", "box.seen.append(1)"),
        ("@attrs.define\nclass Box: seen: int = 0\nbox = Box()", "box.seen = 1"),
        ("def note(seen=[]): seen.append(1)", "note()"),
        ("import lab_box", "lab_box.seen.append(1)"),
        ("", "import lab_box; lab_box.seen.append(1)"),
        ("seen = []", "seen.append(1); raise ValueError"),
    ],
)
def test_a_change_to_the_copy_gets_one_warning_that_names_it(quick, protocol, top, line):
    with pytest.warns(sr.ReproducibilityWarning, match="changes `seen`.* never see") as caught:
        quick(protocol(top, line))
    assert len(caught) == 1


@pytest.mark.parametrize("how", ["closure", "parameter", "attribute", "input", "check", "worker"])
def test_the_list_is_found_however_the_run_gets_it(quick, how):
    seen = []

    async def closure(node, channel):
        seen.append(1)

    async def given(node, channel, seen=None):
        (node.input if seen is None else seen).append(1)

    class Holder:
        async def __call__(self, node, channel):
            self.seen.append(1)

    (holder := Holder()).seen = seen
    options = {
        "closure": {"protocols": closure},
        "parameter": {"protocols": partial(given, seen=seen)},
        "attribute": {"protocols": holder},
        "input": {"protocols": given, "topologies": "path:n=1", "inputs": {0: seen}},
        "check": {"check": lambda graph, result: seen.append(1) or True},
        "worker": {"protocols": closure, "jobs": 1},
    }
    with pytest.warns(sr.ReproducibilityWarning, match="never see"):
        quick(**options[how])
    assert seen == []


def test_a_list_that_only_a_rare_run_fills_is_found(quick, protocol):
    rare = protocol(
        "seen = []", "if node.rng.random() < 0.1: seen.append(1); await channel.sleep()"
    )
    with pytest.warns(sr.ReproducibilityWarning, match="never see"):
        rounds = [row.rounds for row in quick(rare, "path:n=1", seeds=30)]
    assert rounds[0] == 0 < max(rounds)


LAZY = "class Box:\n @functools.cached_property\n def size(self): return [3]\nbox = Box()"


@pytest.mark.parametrize(
    ("top", "line"),
    [
        ("TABLE = {1: [2, float('nan')]}", "own = list(TABLE[1]); own.append(1)"),
        ("TABLE = numpy.ones(3)", "TABLE.sum()"),
        ("stack = []", "stack.append(1); stack.pop()"),
        ("@functools.cache\ndef double(x): return 2 * x", "double(2)"),
        ("_CACHE = {}", "_CACHE[node.n] = 1"),
        (LAZY, "box.size"),
        (f"@attrs.frozen\n{LAZY}", "box.size"),
        ("class Bits(enum.Flag): A = 1; B = 2", "Bits.A | Bits.B"),
        ("log = logging.getLogger('mine')", "log.debug('here')"),
        ("G = networkx.path_graph(3)", "G.degree[0], G.edges"),
        ("@dataclasses.dataclass\nclass State: seen: list", "State([]).seen.append(1)"),
    ],
)
def test_a_protocol_that_fills_nothing_of_the_callers_gets_no_warning(
    quick, protocol, recwarn, top, line
):
    assert [row.error for row in quick(protocol(top, line))] == [None, None]
    assert not recwarn
