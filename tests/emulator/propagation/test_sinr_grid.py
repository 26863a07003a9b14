"""The grid's bounds must change nothing: the dense rule is the reference, to the last bit."""

import networkx as nx
import numpy as np
import pytest

import sleepradio as sr
from sleepradio.emulator.propagation import sinr_grid, sinr_rule

NODES = 400


def layout(name):
    rng = np.random.default_rng(1)
    unit = rng.random((NODES, 3))
    return {
        "plane": unit[:, :2] * 14,
        "clusters": rng.normal(size=(NODES, 2)) * rng.choice([0.01, 1, 3], (NODES, 1))
        + rng.choice([0, 9, 1e6], (NODES, 2)),
        "line": unit[:, :1] * [90, 120],
        "space": unit * 7,
        "lattice": np.array([divmod(k, 20) for k in range(NODES)]) * 1.25,  # full of ties
        "pole": unit[:, :2] * [360, 1e-4] + [-180, 90 - 1e-4],
        "date line": (unit[:, :2] * [3e-4, 1e-4] + [360 - 1e-4, 60]) % 360 - [180, 0],
        "globe": unit[:, :2] * [360, 180] - [180, 90],
    }[name].tolist()


def placed(name):
    geographic = name in ("pole", "date line", "globe")
    graph = nx.Graph(radius=1.5e6 if name == "globe" else 1, geographic=geographic)
    graph.add_nodes_from((label, {"pos": point}) for label, point in enumerate(layout(name)))
    return graph


def chatter(frequencies):
    async def protocol(node, channel):
        heard = []
        for p in (0.02, 0.1, 0.4):
            await channel.tune(node.rng.randrange(frequencies))
            sends = node.rng.random() < p
            signal = await (channel.transmit(node.rng.randrange(9)) if sends else channel.listen())
            heard.append(signal and (signal.kind, signal.message, signal.strength))
        return tuple(heard)

    return protocol


@pytest.fixture
def both(monkeypatch):
    """Runs by the dense rule and on a grid, and gives the share of listens that bounds settled."""
    dense_round, listens = sinr_rule.SinrRule._dense_round, []

    def counted(rule, now, listeners, *more):
        listens[-1] += len(listeners)
        return dense_round(rule, now, listeners, *more)

    monkeypatch.setattr(sinr_rule.SinrRule, "_dense_round", counted)
    monkeypatch.setattr(sinr_rule, "_MOST_CELLS", NODES**2 - 1)  # so that it keeps no matrix
    monkeypatch.setattr(sinr_rule, "_MANY_PAIRS", -(10**6))
    monkeypatch.setattr(sinr_grid, "_CELL_NODES", 4)

    def compare(graph, propagation="sinr", frequencies=1, **options):
        results = []
        for many in (NODES + 1, 0):
            monkeypatch.setattr(sinr_rule, "_MANY_SENDERS", many)
            listens.append(0)
            options |= {"propagation": propagation, "frequencies": frequencies}
            results.append(sr.run(graph, chatter(frequencies), scheduler="direct", **options))
        assert results[0] == results[1]
        return 1 - listens[-1] / listens[-2]

    return compare


pytestmark = pytest.mark.filterwarnings("ignore:sinr goes by the positions")


@pytest.mark.parametrize(
    "name", ["plane", "clusters", "line", "space", "lattice", "pole", "date line", "globe"]
)
def test_the_grid_gives_the_dense_signals_on_any_layout(both, name):
    assert both(placed(name), duplex=True) > 0.5


@pytest.mark.parametrize(
    "air", ["sense=4", "sense=0.5", "alpha=2,beta=1", "alpha=20", "alpha=0.5", "beta=1e9,reach=3"]
)
def test_the_grid_gives_the_dense_signals_for_any_settings(both, air):
    assert both(placed("plane"), f"sinr:{air}") > 0.5


@pytest.mark.parametrize(
    "options",
    [
        {"frequencies": 3},
        {"faults": [sr.Loss(0.4)], "duplex": True},
        {"faults": [sr.Loss(0.2)], "propagation": "sinr:sense=0.6"},
        {"concurrent": True},
        {"concurrent": True, "faults": [sr.Loss(0.3)], "propagation": "sinr:sense=0.6"},
    ],
)
def test_the_grid_gives_the_dense_signals_under_any_options(both, options):
    assert both(placed("line"), **options) > 0


def test_a_recorded_run_sums_every_sender(both, tmp_path):
    assert both(placed("plane"), trace=tmp_path / "run.trace", overwrite=True) == 0
