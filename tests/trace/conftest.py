import itertools

import networkx as nx
import pytest

import sleepradio as sr


async def follow(node, channel):
    """Carries out the steps in its input. After hearing something, it skips one."""
    steps = iter(node.input or ())
    for name, *arguments in steps:
        if name == "note":
            node.note(arguments[0], **arguments[1])
        elif name == "decide":
            node.decide(*arguments)
        elif await getattr(channel, name)(*arguments):
            next(steps, None)


@pytest.fixture(scope="session")
def record(tmp_path_factory):
    """``record(graph, protocol or programs by node, **options)`` gives the result and the trace.

    The trace's file is ``trace.path``.
    """
    folder, numbers = tmp_path_factory.mktemp("traces"), itertools.count()

    def record(graph, protocol, **options):
        if isinstance(protocol, dict):
            protocol, options = follow, {"inputs": protocol, **options}
        path = folder / f"{next(numbers)}.trace"
        result = sr.run(graph, protocol, trace=path, **{"scheduler": "direct", **options})
        trace = sr.open_trace(path)
        trace.path = path
        return result, trace

    return record


@pytest.fixture(scope="session")
def nasty():
    return ["</script><b>x</b><script>window.pwned=1</script>", "=1+1", "[bold]", "\x1b[31mred"]


@pytest.fixture(scope="session")
def nasty_trace(record, nasty):
    """Each of those texts as a label, a message, a note, a stage, a status and a decision."""

    async def protocol(node, channel):
        text = nasty[node.input]
        node.note(text, stage=text, status=text)
        await channel.window(4, [node.input], set(range(4)) - {node.input}, text)
        return text

    protocol.name = nasty[0]
    inputs = {label: place for place, label in enumerate(nasty)}
    return record(nx.complete_graph(nasty), protocol, inputs=inputs, message_bits=None)[1]
