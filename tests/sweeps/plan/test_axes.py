"""What a sweep can vary besides protocols, sizes and parameters."""

import inspect
from statistics import fmean

import attrs
import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.emulator.options import RunOptions
from sleepradio.protocols import MisCD
from sleepradio.sweeps.plan.axes import alternatives
from sleepradio.topology.options import TopologyOptions

MOVES = "0 0 0 10 0 0\n0 100 0 10 0 0\n"  # in BonnMotion's format: the second comes to the first


async def chatter(node, channel):
    """It sleeps at the end for as long as it has heard, so that a row tells."""
    heard = 0
    for _ in range(12):
        if node.rng.random() < 0.3:
            await channel.transmit()
        else:
            heard += (await channel.listen()).message is not None
    for _ in range(heard):
        await channel.listen()


@pytest.mark.parametrize(
    ("text", "specs"),
    [
        ("udg:n=9,degree=2, 3.5", ["udg:n=9,degree=2", "udg:n=9,degree=3.5"]),
        ("cycle,path:n=3,4", ["cycle", "path:n=3", "path:n=4"]),
        ("none,loss:p=0.1,1e-2", ["none", "loss:p=0.1", "loss:p=1e-2"]),
        ("udg:n=1,000", ["udg:n=1,000"]),
        ("crash:a@1,b:c@2", ["crash:a@1,b:c@2"]),
        ("late:share=0.5,rounds=0:3", ["late:share=0.5,rounds=0:3"]),
    ],
)
def test_a_text_may_list_several_specs(text, specs):
    assert alternatives(text) == specs


@pytest.mark.parametrize(
    "axes",
    [
        {"model": ["cd", "no-cd"], "n": [64, "exact"], "topologies": ["path:n=4", "path:n=5"]},
        {"model": "cd,no-cd", "n": "64, exact", "topologies": "path:n=4,5"},
    ],
)
def test_models_bounds_and_generators_vary_as_lists_or_with_commas(quick, axes):
    rows = list(quick(seeds=1, **axes))
    assert [(row.nodes, row.model, row.n_bound, row.degree_bound) for row in rows] == [
        (size, model, n, 2) for size in (4, 5) for model in ("cd", "no-cd") for n in (64, size)
    ]
    for row in rows:
        alone = sr.run(nx.path_graph(row.nodes), MisCD(), model=row.model, n=row.n_bound)
        assert row.energy_total == alone.energy.total


def test_a_sweep_takes_every_option_of_a_run_and_of_a_topology():
    parameters = inspect.signature(sr.sweep).parameters
    assert {*attrs.fields_dict(RunOptions), *attrs.fields_dict(TopologyOptions)} <= {*parameters}
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    assert RunOptions.among(defaults).given() == TopologyOptions.among(defaults).given() == {}


def test_the_summary_notes_the_floor_on_n_and_a_foreign_model_once(quick):
    text = str(quick("mis-cd", "cycle:n=8,9", model="cd,no-cd"))
    assert text.count("told n = 64") == text.count("written for the cd model") == 1
    for options in ({"n": "exact"}, {"n": 64}, {"topologies": "cycle:n=64"}):
        assert quick(**options).summary()[0].notes == ()


def test_a_radio_gives_joules(quick, repeated):
    radio = sr.Radio.parse("cc2420:round_ms=4")
    (row,) = results = quick(seeds=1, radio=radio)
    joules = [use.joules for use in radio.use(sr.run(nx.cycle_graph(8), MisCD())).values()]
    assert (row.joules_max, row.joules_mean) == pytest.approx((max(joules), fmean(joules)))
    assert "--radio cc2420:round_ms=4" in row.command
    assert "max joules" in str(results)
    assert results.to_pandas()["joules_max"][0] == row.joules_max


def test_duplex_and_frequencies_reach_the_nodes_and_the_command(quick, write, repeated):
    body = "await channel.sleep(node.frequencies + 10 * (await channel.transmit() is not None))"
    write("m.py", f"async def p(node, channel):\n {body}")
    for options, rounds in [({}, 2), ({"duplex": True}, 12), ({"frequencies": 3}, 4)]:
        (row,) = quick("m.py:p", seeds=1, **options)
        assert row.rounds == repeated(row)["rounds"] == rounds


def test_a_run_that_goes_quiet_is_counted(quick):
    async def waits(node, channel):
        await channel.receive()

    results = quick(waits)
    assert [row.stopped for row in results] == ["quiet", "quiet"]
    assert "2 of 2 runs went quiet" in str(results)


@pytest.mark.parametrize(
    ("text", "reading", "air"),
    [
        ("id,x,y\nb,0,0\na,1,0\nc,2,0\nd,2,1\n", {"radius": 1.1}, "sinr:reach=2,disk:edge_pdr=0.2"),
        ("id,lat,lon\nb,50,8\na,50,8.001\nc,50.001,8\n", {"radius": 120}, "sinr"),
        ("src,dst,pdr\nb,a,0.5\na,b,0.6\na,c,0.9\nc,a,1\n", {"threshold": 0.8}, "links"),
    ],
)
def test_propagation_is_an_axis_and_a_file_carries_what_it_reads(quick, write, text, reading, air):
    write("net.csv", text)
    rows = list(quick(chatter, "net.csv", propagation=f"graph,{air}", seeds=4, **reading))
    assert [row.propagation for row in rows[::4]] == ["graph", *alternatives(air)]
    assert [row.energy_total for row in rows[:4]] != [row.energy_total for row in rows[4:8]]
    graph = sr.load_topology("net.csv", **reading)
    for row in rows:
        alone = sr.run(graph, chatter, seed=row.seed, propagation=row.propagation)
        assert row.energy_total == alone.energy.total


def test_a_files_warning_points_at_the_callers_line(write):
    write("net.txt", "1 2\n2 2\n")
    with pytest.warns(sr.TopologyWarning) as caught:
        sr.sweep("mis-cd", "net.txt", seeds=1, jobs=0)
    assert [warning.filename for warning in caught] == [__file__]


def test_what_a_propagation_reads_is_part_of_the_identity(quick):
    def executed():
        return [
            quick(topologies=graph, propagation=air, seeds=1).executed
            for air in ("graph", "links", "sinr")
        ]

    graph = nx.Graph([(0, 1)], radius=2, links=nx.DiGraph([(0, 1)]))
    nx.set_node_attributes(graph, {0: (0, 0), 1: (0, 1e-5)}, "pos")
    assert executed() == [1, 1, 1]
    for data, name, value, changed in [
        (graph.graph["links"][0][1], "pdr", 0.5, [0, 1, 0]),
        (graph.graph["links"][0][1], "up", [range(5)], [0, 1, 0]),
        (graph.nodes[0], "pos", (1e-5, 0), [0, 0, 1]),
        (graph.graph, "radius", 3, [0, 0, 1]),
        (graph.graph, "geographic", True, [0, 0, 1]),
        (graph.nodes[0], "colour", "red", [0, 0, 0]),
    ]:
        data[name] = value
        assert executed() == changed, name


def test_two_tables_of_links_are_two_combinations_without_a_command(quick):
    tables = [sr.Links(nx.DiGraph([(0, 1, {"pdr": pdr})])) for pdr in (0, 1)]
    deaf, clear = quick(chatter, "path:n=2", propagation=tables, seeds=1)
    assert deaf.energy_total < clear.energy_total
    assert deaf.propagation != clear.propagation
    assert [row.command for row in quick(topologies="path:n=2", propagation=tables[0])] == [
        None
    ] * 2


@pytest.mark.parametrize(
    ("topology", "reading"),
    [
        ("waypoint:n=6,radius=0.3,speed=0.05,rounds=12", {}),
        ("net.movements", {"radius": 50, "round_seconds": 2, "start": 1, "format": "bonnmotion"}),
    ],
)
def test_a_moving_network_is_swept_as_it_is_run(quick, write, repeated, topology, reading):
    write("net.movements", MOVES)
    with pytest.warns(sr.PropagationWarning, match="moves") as caught:
        results = quick(["mis-cd", chatter], topology, propagation="graph,links", **reading)
    assert len(caught) == 1
    assert "all pairs that meet" in str(results)
    for row in list(results)[4:]:
        graph = sr.load_topology(topology, seed=row.seed, **reading)
        protocol = chatter if row.protocol == "chatter" else MisCD()
        alone = sr.run(graph, protocol, seed=row.seed, propagation="links")
        assert row.energy_total == alone.energy.total
    row = list(results)[4]
    assert repeated(row)["energy"]["total"] == row.energy_total
