"""A sweep or a hunt gives what ``run`` gives, on whichever scheduler it uses."""

import sys
from contextlib import suppress
from importlib import import_module

import pytest
import trio

import sleepradio as sr

pytestmark = pytest.mark.filterwarnings("ignore:Async generator:ResourceWarning")

GENERATOR = """
async def steps(channel, state):
    try:
        for _ in range(3):
            yield await channel.listen()
    finally:
        state["pause"] = 2
"""
LEAVES_EARLY = f"""{GENERATOR}
async def p(node, channel):
    state = {{"pause": 6}}
    async for _ in steps(channel, state):
        break
    await channel.sleep(state["pause"])
"""
ASKS = """
{top}
async def p(node, channel):
    try:
        {ask}
    except BaseException:
        return await channel.sleep(3)
    await channel.sleep(7)
"""


@pytest.mark.parametrize(
    ("library", "top", "ask"),
    [
        ("trio", "import trio", "trio.current_time()"),
        ("trio", "from trio.lowlevel import in_trio_run", "assert in_trio_run()"),
        ("trio", "", "import trio; trio.current_time()"),
        ("trio", "", "import lab_clock; lab_clock.now()"),
        ("trio", "", "__import__('trio').current_time()"),
        ("trio", "import importlib", "importlib.import_module('trio').current_time()"),
        ("trio", "import sys", "sys.modules['trio'].current_time()"),
        ("sniffio", "import sniffio", "sniffio.current_async_library()"),
        ("anyio", "import anyio", "await anyio.sleep(0)"),
    ],
)
def test_a_protocol_that_asks_for_the_loop_finds_it(quick, write, library, top, ask):
    pytest.importorskip(library)
    write("lab_clock.py", "import trio\ndef now(): return trio.current_time()")
    write("m.py", ASKS.format(top=top, ask=ask))
    assert [row.rounds for row in quick("m.py:p")] == [7, 7]


@pytest.mark.parametrize("jobs", [0, 1])
def test_leaving_an_async_generator_early_takes_as_long_as_in_run(quick, write, jobs):
    write("lab_mine.py", LEAVES_EARLY)
    protocol = import_module("lab_mine").p
    hooks = sys.get_asyncgen_hooks()
    assert sr.solve("path:n=1", protocol).result.rounds == 7
    assert [row.rounds for row in quick(protocol, "path:n=1", jobs=jobs)] == [7, 7]
    assert sys.get_asyncgen_hooks() == hooks


def test_an_abandoned_generator_is_closed_before_its_nodes_next_round(quick, write):
    write("m.py", LEAVES_EARLY.replace("break\n", "break\n    await channel.listen()\n"))
    assert {row.rounds for row in quick("m.py:p", "path:n=3", seeds=20)} == {1 + 1 + 2}


@pytest.mark.parametrize(
    "source",
    [LEAVES_EARLY, ASKS.format(top="import sniffio", ask="sniffio.current_async_library()")],
)
def test_a_hunt_judges_the_runs_that_run_gives(write, source):
    write("lab_mine.py", source)

    def lasts_seven_rounds(graph, result):
        return result.rounds == 7

    protocol = import_module("lab_mine").p
    assert not sr.hunt(protocol, check=lasts_seven_rounds, runs=20, jobs=0, progress=False).found


def test_a_node_that_calls_run_is_refused_as_it_is_on_trio(quick):
    async def nested(node, channel):
        sr.solve("path:n=1", "mis-cd")

    assert all("trio is running already" in row.error for row in quick(nested))


@pytest.mark.parametrize(
    ("top", "line"),
    [
        ("import math, dataclasses, sleepradio as sr", "math.pi, dataclasses.field, sr.Node"),
        ("import numpy, networkx", "numpy.zeros(1), networkx.Graph()"),
        (GENERATOR, "async for _ in steps(channel, {}): pass"),
    ],
)
def test_a_plain_protocol_stays_on_direct_though_trio_is_imported(quick, write, top, line):
    caller = "inspect.currentframe().f_back.f_code.co_filename"
    body = f"async def p(node, channel):\n {line}\n assert {caller}.endswith('direct.py')"
    write("m.py", f"import inspect\n{top}\n{body}")
    assert [row.error for row in quick("m.py:p")] == [None, None]


@pytest.mark.parametrize(
    ("library", "top", "scheduler"),
    [
        ("lab_plain", "import math, sleepradio", "direct"),
        ("lab_timed", "import trio", "trio"),
        ("lab_lazy", "def later(name): return __import__(name)", "trio"),
    ],
)
def test_an_installed_protocol_is_judged_by_its_imports(
    quick, write, folder, library, top, scheduler
):
    for name in (library, f"{library}-1.0.dist-info"):
        (folder / name).mkdir()
    write(f"{library}/helper.py", top)
    tells = "raise ValueError(inspect.currentframe().f_back.f_code.co_name)"
    write(f"{library}/__init__.py", f"import inspect\nasync def p(node, channel): {tells}")
    (row,) = quick(import_module(library).p, seeds=1)
    assert row.error.endswith({"direct": "run_direct", "trio": "_run_node"}[scheduler])


def test_a_plain_protocol_is_hunted_on_direct(write):
    caller = "inspect.currentframe().f_back.f_code.co_name"
    write("m.py", f"import inspect\nasync def p(node, channel): assert {caller} == 'run_direct'")
    assert not sr.hunt("m.py:p", runs=20, jobs=0, progress=False).found


def test_what_cannot_be_copied_is_not_tried_on_direct_first(quick):
    starts, uncopyable = [], (x for x in ())

    async def counts(node, channel):
        starts.append(uncopyable)
        with suppress(RuntimeError):
            await channel.sleep(1 + (trio.current_time() > 0))

    with pytest.warns(sr.ReproducibilityWarning, match="state may pass between runs"):
        rows = quick(counts, "path:n=1", audit=False)
    assert ([row.rounds for row in rows], len(starts)) == ([2, 2], 2)
