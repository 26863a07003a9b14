import itertools
import random
import warnings

import networkx as nx
import pytest
from emulator.test_against_reference import MODELS, random_air, random_call, real_run

import sleepradio as sr


async def follow(node, channel):
    """Carries out the steps in its input. After hearing something, it skips one."""
    steps = iter(node.input or ())
    for name, *arguments in steps:
        if name == "note":
            node.note(arguments[0], **arguments[1])
        elif name in ("decide", "report"):
            getattr(node, name)(*arguments)
        elif name == "receive":
            options = dict(zip(("transmit", "listen", "message"), arguments[1:], strict=False))
            if await channel.receive(*arguments[:1], **options):
                next(steps, None)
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


def _random_run(kind, seed, path):
    rng = random.Random(f"trace {kind} {seed}")
    graph = nx.gnp_random_graph(rng.randint(2, 7), 0.7, rng)
    frequencies = rng.choice([1, 1, 2, 3])
    faults = {
        "loss": 0.3,
        "jam": ({0, 1}, 0.3, rng.choice([None, range(5, 30)]), rng.choice([None, [0]])),
        "crash": {rng.randrange(2): rng.randrange(40)},
        "late": {v: rng.randrange(9) for v in graph},
        "battery": rng.randrange(30),
    }
    arguments = {
        "graph": graph,
        "programs": {v: [random_call(rng, frequencies) for _ in range(8)] for v in graph},
        "model": rng.choice(MODELS),
        "seed": seed,
        "max_rounds": rng.choice([None, None, rng.randrange(60)]),
        "duplex": rng.random() < 0.4,
        "frequencies": frequencies,
        "air": random_air(rng, kind, graph, frequencies),
    } | {name: fault for name, fault in faults.items() if rng.random() < 0.25}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the run has one frequency", sr.PropagationWarning)
        result, _ = real_run(scheduler="direct", trace=path, **arguments)
    return arguments, result, sr.open_trace(path)


@pytest.fixture
def random_run(tmp_path):
    """``random_run(propagation, seed)`` mixes every call, option and fault. It gives the arguments
    for ``reference_run``, the result and the trace."""
    return lambda kind, seed: _random_run(kind, seed, tmp_path / f"{kind}-{seed}.trace")


@pytest.fixture(scope="session")
def leaving(tmp_path_factory):
    """GPS tracks at 60° north, across the date line. Node b is there only in rounds 2 to 4."""
    path = tmp_path_factory.mktemp("tracks") / "tracks.csv"
    rows = ["a,0,60,179.999", "a,9,60.001,179.999", "b,2,60,-179.999", "b,4,60,-179.997"]
    path.write_text("\n".join(["node,time,latitude,longitude", *rows]))
    return sr.load_topology(path, radius=500, round_seconds=1)
