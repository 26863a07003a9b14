import dataclasses
from functools import partial

import attrs
import networkx as nx
import pytest
import trio

import sleepradio as sr
from sleepradio.protocols import Cluster, MisCD, ParameterError
from sleepradio.sweeps import SweepProgress, open_sweep


async def listens(node, channel, rounds=2):
    for _ in range(rounds):
        await channel.listen()


@attrs.frozen
class Listens:
    rounds: int = 2

    async def __call__(self, node, channel):
        await listens(node, channel, self.rounds)


@dataclasses.dataclass
class ListensToo:
    rounds: int = 2
    __call__ = Listens.__call__


async def unlucky(node, channel):
    if node.rng.random() < 0.05:
        raise KeyError("boom")
    return await MisCD()(node, channel)


def test_a_row_is_the_run_with_that_seed_on_that_seeds_graph(quick):
    rows = list(quick("mis-cd", "gnp:degree=4", sizes=[20, 30], first_seed=7, faults="loss:p=0.4"))
    assert [(row.nodes, row.seed) for row in rows] == [(20, 7), (20, 8), (30, 7), (30, 8)]
    for row in rows:
        graph = sr.load_topology(row.topology, seed=row.seed)
        result = sr.run(graph, MisCD(), seed=row.seed, faults=[sr.Loss(0.4)])
        assert (row.rounds, row.edges) == (result.rounds, graph.size())
        assert sr.Energy(row.energy_max, row.energy_mean, row.energy_total) == result.energy
        assert row.valid == sr.check_mis(graph, result).valid


def test_presets_and_parameters_apply_to_the_protocols_that_have_them(quick):
    results = quick(
        ["mis-cd", listens], constants=["paper", "tight"], parameters={"C": [5], "rounds": [1, 3]}
    )
    assert [(g.protocol, g.constants, g.settings) for g in results.summary()] == [
        ("mis-cd", "paper", {"C": 5}),
        ("mis-cd", "tight", {"C": 5}),
        ("listens", None, {"rounds": 1}),
        ("listens", None, {"rounds": 3}),
    ]
    assert results.summary()[1].parameters == attrs.asdict(MisCD.preset("tight", phase_factor=5))


@pytest.mark.parametrize(
    "protocol", [listens, partial(listens, rounds=9), Listens, Listens(9), ListensToo(9)]
)
def test_every_kind_of_protocol_takes_parameters(quick, protocol):
    rows = quick(protocol, seeds=1, parameters={"rounds": range(3, 5)})
    assert [(row.settings, row.energy_max, row.valid) for row in rows] == [
        ({"rounds": 3}, 3, None),
        ({"rounds": 4}, 4, None),
    ]


def test_instances_are_told_apart_by_their_fields(quick):
    results = quick([MisCD(), MisCD(rank_factor=6), Listens(1), Listens(2)])
    assert [g.settings for g in results.summary()] == [
        {},
        {"rank_factor": 6},
        {"rounds": 1},
        {"rounds": 2},
    ]


def test_a_subclass_does_not_pass_for_the_built_in(quick):
    class Mine(MisCD):
        pass

    assert [g.protocol for g in quick([MisCD, Mine]).summary()] == ["mis-cd", "Mine"]


def test_two_protocols_of_one_name_need_a_dict(quick):
    def make(rounds):
        return lambda node, channel: listens(node, channel, rounds)

    with pytest.raises(sr.OptionError, match="two different things"):
        quick([make(1), make(2)])
    rows = quick({"one": make(1), "two": make(2)}, {"ring": nx.cycle_graph(4)}, seeds=1)
    assert [(r.protocol, r.topology, r.rounds, r.command) for r in rows] == [
        ("one", "ring", 1, None),
        ("two", "ring", 2, None),
    ]


def test_a_graph_in_memory_keeps_its_labels(quick):
    graph = nx.grid_2d_graph(4, 4)
    graph.add_edges_from([("a", 1), ("1", 1)])
    fault = sr.Crash({(1, 2): 0})
    (row,) = quick("mis-cd", graph, seeds=1, faults=[fault])
    assert (row.energy_total, row.dead) == (sr.run(graph, MisCD(), faults=[fault]).energy.total, 1)


def test_varied_faults_come_on_top_of_the_fixed_ones(quick):
    results = quick(
        faults=[sr.Battery(99)], vary_faults=["none", sr.Loss(1), ["jam:p=1", "loss:p=0"]]
    )
    assert [(group.faults, group.invalid) for group in results.summary()] == [
        (("battery:awake=99",), 0),
        (("battery:awake=99", "loss:p=1.0"), 2),
        (("battery:awake=99", "jam:p=1.0", "loss:p=0.0"), 2),
    ]


def test_broadcast_and_cluster_get_their_inputs_and_checks(quick):
    assert [row.valid for row in quick(["broadcast", "cluster"])] == [True] * 4


def test_a_users_protocol_may_use_trio_even_inside_a_built_in(quick):
    async def polite(node, channel):
        await trio.lowlevel.checkpoint()
        return await MisCD()(node, channel)

    polite.duration = MisCD().duration
    assert [row.error for row in quick([polite, Cluster(mis=polite)])] == [None] * 4


def test_a_run_that_raises_is_recorded_and_the_rest_go_on(quick):
    results = quick(unlucky, seeds=12, check="mis")
    raised = [row for row in results if row.error]
    assert 0 < len(raised) < len(results) == 12
    assert all("KeyError: 'boom'" in r.error and not r.valid and r.nodes == 8 for r in raised)
    (group,) = results.summary()
    assert (group.errors, group.failure_rate.value) == (len(raised), len(raised) / 12)
    assert group.rounds.count == 12 - len(raised)
    assert quick(unlucky, seeds=12, check="mis").executed == 0


def test_a_run_that_the_machine_failed_is_tried_again(quick, folder):
    async def reads(node, channel):
        await channel.sleep(int((folder / "rounds").read_text()))

    assert all("FileNotFoundError" in row.error for row in quick(reads))
    (folder / "rounds").write_text("5")
    assert [row.rounds for row in quick(reads)] == [5, 5]


def test_more_seeds_or_protocols_do_only_what_is_missing(quick):
    first = list(quick(seeds=3))
    assert quick(seeds=3).executed == 0
    assert quick(seeds=2, first_seed=5).executed == 2
    more = quick(["mis-cd", "mis-cd-naive"], seeds=8)
    assert more.executed == 3 + 8
    assert list(more)[:3] == first
    assert len(quick(seeds=1)) == 1
    assert list(open_sweep("runs.sqlite")) == list(more)


def test_combinations_that_are_the_same_share_their_runs(quick):
    results = quick({"a": "mis-cd", "b": MisCD()})
    assert (len(results), results.executed) == (4, 2)


def test_an_interrupted_sweep_keeps_what_it_finished(quick):
    def interrupt(now):
        if now.done >= 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quick(seeds=40, progress=interrupt)
    kept = len(open_sweep("runs.sqlite"))
    assert 3 <= kept < 40
    resumed = quick(seeds=40)
    assert resumed.executed == 40 - kept
    assert list(resumed) == list(quick(seeds=40, store="other.sqlite"))


def test_progress_counts_reused_runs_and_estimates_the_rest(quick):
    quick(seeds=4)
    seen = []
    quick(seeds=10, progress=seen.append)
    assert (seen[0].done, seen[0].reused, seen[0].seconds_left) == (4, 4, None)
    assert seen[1].seconds_left > 0
    assert (seen[-1].done, seen[-1].total, seen[-1].seconds_left) == (10, 10, 0)
    assert str(SweepProgress(5, 2000, 0, 2, 600)) == "5 of 2,000 runs, about 10 min left"
    assert str(SweepProgress(5, 9, 0, 0, None)) == "5 of 9 runs, waiting for workers"


def test_a_bound_below_the_truth_warns_once(quick):
    with pytest.warns(sr.BoundWarning, match="max_degree=2 .* 7") as caught:
        quick(topologies="star:n=8", max_degree=2)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"seeds": 0}, "seeds must be at least 1"),
        ({"seeds": 2.5}, "whole number"),
        ({"first_seed": 2**63}, "below 2"),
        ({"protocols": []}, "no protocols"),
        ({"protocols": "mis-cf"}, "did you mean mis-cd"),
        ({"protocols": 3}, "async .* callable"),
        ({"protocols": lambda node, channel: None}, "not async"),
        ({"protocols": listens, "constants": "tight"}, "constants apply to built-in"),
        ({"constants": "loose"}, "paper or tight"),
        ({"parameters": {"kappa": [1]}}, "no protocol of this sweep has .*kappa"),
        ({"parameters": {"C": [1, -1]}}, "phase_factor must be"),
        ({"parameters": {"C": []}}, "no values for C"),
        ({"topologies": []}, "no topologies"),
        ({"topologies": "cycle"}, "needs a number of nodes"),
        ({"topologies": "regular:n=7,degree=3"}, "no graph has"),
        ({"topologies": "missing.txt"}, "missing.txt"),
        ({"topologies": nx.DiGraph([(1, 2)])}, "directed"),
        ({"topologies": nx.path_graph(2), "sizes": [8]}, "sizes apply to generators"),
        ({"sizes": ["many"]}, "size must be a whole number"),
        ({"radius": 2.0}, "radius applies to files"),
        ({"faults": ["crash:99@1"]}, "not in the graph"),
        ({"vary_faults": [0.1]}, "a fault is a Loss"),
        ({"model": "wifi"}, "model must be"),
        ({"check": "colouring"}, "no check"),
        ({"jobs": -1}, "jobs must be"),
        ({"jobs": 2, "dask": "tcp://127.0.0.1:1"}, "not both"),
        ({"jobs": None, "dask": ""}, "takes an address"),
        ({"store": "nowhere/runs.sqlite"}, "no folder nowhere"),
    ],
)
def test_bad_input_gets_one_clear_error_and_leaves_no_file(quick, folder, options, words):
    with pytest.raises((sr.OptionError, ParameterError, sr.TopologyError), match=words):
        quick(**options)
    assert not list(folder.iterdir())
