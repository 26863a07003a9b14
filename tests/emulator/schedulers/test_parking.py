"""The shortcut by which tasks are parked, and the public call that stands in for it."""

import networkx as nx
import pytest
from trio.lowlevel import Abort, cancel_shielded_checkpoint, wait_task_rescheduled

import sleepradio as sr
from sleepradio.emulator.schedulers import parking


def decline(_):
    return Abort.FAILED


def test_the_installed_trio_allows_the_shortcut():
    """If this fails, trio has changed: runs are still right, but slower. See parking.py."""
    assert parking.reusable_message(decline) is not None


async def with_a_new_message_each_time(on_abort):
    return await wait_task_rescheduled(lambda cancel: on_abort(cancel))


async def with_a_second_yield(on_abort):
    reply = await wait_task_rescheduled(on_abort)
    await cancel_shielded_checkpoint()
    return reply


async def without_the_reply(on_abort):
    await wait_task_rescheduled(on_abort)


@pytest.mark.parametrize(
    "changed", [with_a_new_message_each_time, with_a_second_yield, without_the_reply]
)
def test_a_changed_trio_gets_its_public_call_and_gives_the_same_result(changed, monkeypatch):
    graph, protocol = nx.cycle_graph(12), sr.protocols.MisCD()
    expected = sr.run(graph, protocol)
    monkeypatch.setattr(parking, "wait_task_rescheduled", changed)
    monkeypatch.delattr(parking, "_yield_to_trio")
    assert sr.run(graph, protocol) == expected
