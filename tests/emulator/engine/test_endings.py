"""However a run ends, it says why, and never passes for a good one."""

import asyncio
import contextvars
import json
import random
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

import networkx as nx
import numpy as np
import pytest
import trio

import sleepradio as sr
from sleepradio.emulator.schedulers.fallback import NeedsTrio, trying_direct

PAIR = nx.path_graph(2)


async def idle(node, channel, rounds=1, *, output=None):
    await channel.sleep(rounds)
    return output


def test_sys_exit_in_a_node_is_that_nodes_failure(scheduler):
    async def quits(node, channel):
        await channel.sleep(3)
        sys.exit(0)

    with pytest.raises(sr.ProtocolError, match=r"node 0, round 3: .*sys\.exit\(0\)"):
        sr.run(PAIR, quits, scheduler=scheduler)


SPINNER = """
import networkx as nx, sleepradio as sr
async def spin(node, channel):
    await channel.sleep({rounds})
    print("spinning", flush=True)
    while True:
        pass
sr.run(nx.empty_graph(5), spin, scheduler="{scheduler}")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
@pytest.mark.parametrize("rounds", [0, 2])
def test_one_ctrl_c_ends_a_loop_that_never_awaits_and_names_the_node(scheduler, rounds):
    command = [sys.executable, "-c", SPINNER.format(rounds=rounds, scheduler=scheduler)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, preexec_fn=restore, **pipes) as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert "KeyboardInterrupt\nin the code of node " in errors
    assert f", round {rounds}\n" in errors


def test_emulate_under_asyncio_says_to_use_run():
    with pytest.raises(sr.OptionError, match=r"sr\.run"):
        asyncio.run(sr.emulate(PAIR, idle))


def test_a_fault_may_draw_from_a_huge_range_of_rounds():
    result = sr.run(PAIR, idle, faults=f"late:share=1,rounds=0:{10**22}")
    assert 10**19 < result.rounds <= 10**22
    with pytest.raises(sr.OptionError, match="below 2"):
        sr.Crash(rounds=range(10**5000))


def test_huge_and_cyclic_values_still_make_json_and_a_table():
    cycle = []
    cycle.append(cycle)
    for output, text in ((10**5000, hex(10**5000)), (cycle, ["<list in itself>"])):
        result = sr.run(PAIR, partial(idle, rounds=10**5000, output=output))
        assert json.loads(json.dumps(result.to_dict()))["nodes"]["0"]["output"] == text
        assert "<int of 16,610 bits> rounds" in str(result)


@pytest.mark.parametrize(
    ("draw", "name"), [(random.random, "of random"), (np.random.rand, "of numpy.random")]
)
def test_a_draw_from_a_global_generator_gets_a_warning(scheduler, draw, name):
    async def tosses(node, channel):
        return draw()

    with pytest.warns(sr.ReproducibilityWarning, match=f"tosses .* {name}.*node.rng") as caught:
        sr.run(PAIR, tosses, scheduler=scheduler)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("use", "warns"), [("numpy.random.rand()", True), ("numpy.ones(1)", False)]
)
def test_the_same_holds_if_the_protocol_is_first_to_import_numpy(use, warns):
    script = (
        "import networkx as nx, sleepradio as sr, sys\n"
        f"async def p(node, channel):\n import numpy; {use}\n"
        "graph = nx.empty_graph(1); sr.run; assert 'numpy' not in sys.modules; sr.run(graph, p)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert ("node.rng" in done.stderr) == warns


def test_a_generator_that_is_seeded_from_the_nodes_rng_is_fine():
    async def tosses(node, channel):
        return np.random.default_rng(node.rng.getrandbits(64)).random()

    assert sr.run(PAIR, tosses) == sr.run(PAIR, tosses)


def test_a_partial_keeps_the_model_and_defaults_are_recorded():
    async def beeper(node, channel, rounds=5, p=0.5):
        pass

    beeper.model = "beep"
    assert sr.run(PAIR, beeper).parameters == {"rounds": 5, "p": 0.5}
    result = sr.run(PAIR, partial(partial(beeper, p=1), rounds=2))
    assert (result.model, result.parameters) == ("beep", {"rounds": 2, "p": 1})


VARIABLE = contextvars.ContextVar("variable")


async def sets_a_variable(node, channel):
    token = VARIABLE.set(node)
    await channel.sleep()
    VARIABLE.reset(token)


async def swallows_everything(node, channel):
    with suppress(BaseException):
        await asyncio.sleep(0)


async def asks_the_time(node, channel):
    trio.current_time()


async def yields_to_trio(node, channel):
    await trio.lowlevel.cancel_shielded_checkpoint()


@pytest.mark.parametrize(
    "protocol", [sets_a_variable, swallows_everything, asks_the_time, yields_to_trio]
)
def test_a_try_on_direct_fails_if_trio_would_make_a_difference(protocol):
    with pytest.raises(NeedsTrio), trying_direct():
        sr.run(PAIR, protocol, scheduler="direct")
    assert VARIABLE.get(None) is None
    with trying_direct():
        assert sr.run(PAIR, idle, scheduler="direct").rounds == 1
