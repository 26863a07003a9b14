from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib import rc_context

import sleepradio as sr


async def by_input(node, channel):
    await channel.listen()
    return node.input


def test_a_plot_names_each_kind_of_flaw(tmp_path):
    graph = nx.path_graph(["$a$", "b", "c", "d", "e", "f"])
    inputs = {"$a$": True, "b": True, "d": False}
    result = sr.run(graph, by_input, inputs=inputs, faults=[sr.Crash({"f": 0})])
    with rc_context({"svg.fonttype": "none"}):
        sr.plot_run(graph, result, tmp_path / "run.svg")
    text = (tmp_path / "run.svg").read_text()
    for words in ("Not an MIS", "in, beside another", "out, not covered", "undecided", "dead"):
        assert f">{words}" in text


@pytest.mark.parametrize(
    ("nodes", "suffix", "magic"), [(0, "png", b"\x89PNG"), (1, "pdf", b"%PDF")]
)
def test_tiny_graphs_can_be_drawn(tmp_path, nodes, suffix, magic):
    graph, path = nx.empty_graph(nodes), tmp_path / f"run.{suffix}"
    sr.plot_run(graph, sr.run(graph, sr.protocols.MisCD()), path)
    assert path.read_bytes().startswith(magic)


def test_a_plot_says_what_a_moving_networks_edges_are():
    graph = sr.load_topology("waypoint:n=4,rounds=10")
    assert (
        "ever meet"
        in sr.plot_run(graph, sr.run(graph, by_input, propagation="links")).get_suptitle()
    )
    graph = nx.path_graph(2)
    assert "ever meet" not in sr.plot_run(graph, sr.run(graph, by_input)).get_suptitle()


def drawn(inputs, **options):
    """The left panel's title, its legend, and the number of nodes in each look."""
    graph = nx.path_graph(len(inputs))
    solution = sr.solve(graph, by_input, inputs=dict(enumerate(inputs)), **options)
    axes = sr.plot_run(graph, solution if options else solution.result).axes[0]
    legend = [text.get_text() for text in axes.get_legend().texts] if axes.get_legend() else []
    return axes.get_title(), legend, [len(dots.get_offsets()) for dots in axes.collections[1:]]


def test_any_outputs_are_coloured_by_value():
    legend = ["2 (1)", "10 (2)", "no output"]
    assert drawn([10, 2, None, 10]) == ("Outputs", legend, [1, 2, 1])


def test_a_solution_brings_its_verdict_and_knows_that_bools_need_not_be_an_mis():
    leader = sr.Problem(check=lambda graph, result: None, name="election")
    title, legend, _ = drawn([True, False, False, False], check=leader, faults=["crash:3@0"])
    assert (title, legend) == ("Outputs: valid election", ["False (2)", "True (1)", "dead"])


def test_many_numbers_get_a_scale_and_many_other_values_share_looks():
    assert drawn([number / 7 for number in range(40)])[1:] == ([], [40])
    _, legend, sizes = drawn([(number, "x") for number in range(40)])
    assert (legend, sum(sizes)) == (["40 values, which share 18 looks"], 40)


def test_mis_still_chooses_the_mis_or_energy_alone():
    graph = nx.path_graph(2)
    result = sr.run(graph, by_input, inputs={0: 1, 1: 0})
    assert sr.plot_run(graph, result, mis=True).axes[0].get_title().startswith("Valid MIS")
    (alone,) = sr.plot_run(graph, result, mis=False).axes
    assert alone.get_title().startswith("Energy")


def test_odd_outputs_and_endless_runs_make_a_well_formed_picture(tmp_path):
    async def late(node, channel):
        await channel.sleep(10**5000)
        return node.input

    graph, cycle = nx.path_graph(5), []
    cycle.append(cycle)
    inputs = dict(enumerate([10**5000, cycle, "\0$_", np.arange(2), np.nan]))
    with rc_context({"svg.fonttype": "none"}):
        sr.plot_run(graph, sr.run(graph, late, inputs=inputs), tmp_path / "run.svg")
    text = " ".join(ElementTree.parse(tmp_path / "run.svg").getroot().itertext())
    assert "1e+5000 rounds" in text
    assert "[[...]] (1)" in text


def test_a_failed_save_leaves_the_earlier_picture(tmp_path, monkeypatch):
    def full(self, path, **options):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (path := tmp_path / "graph.png").write_text("earlier")
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", full)
    with pytest.raises(sr.OptionError, match="No space left"):
        sr.plot_topology(nx.path_graph(2), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_only_a_small_graph_has_its_labels_written():
    small, large = (sr.plot_topology(nx.path_graph(nodes)).axes[0] for nodes in ("ab", 33))
    assert ([text.get_text() for text in small.texts], len(large.texts)) == (["a", "b"], 0)


def test_a_plot_of_changing_outputs_names_its_round_and_the_nodes_that_have_not_started():
    async def joins(node, channel):
        node.report(True)

    graph = nx.empty_graph(2)
    result = sr.run(graph, joins, faults=["late:1@5"])
    assert sr.plot_run(graph, result).axes[0].get_title() == "Valid MIS at the end: 2 members"
    early = sr.plot_run(graph, result.at(2)).axes[0]
    assert early.get_title().startswith("Valid MIS in round 2")
    assert [text.get_text() for text in early.get_legend().texts] == ["in the set", "not started"]


def test_a_lone_node_among_thousands_is_drawn_large_and_on_top():
    graph = sr.load_topology("single-hop:n=3000")
    result = sr.run(graph, by_input, inputs={v: "a" if v == 7 else "b" for v in graph})
    lone, crowd = sr.plot_run(graph, result).axes[0].collections
    assert lone.get_offsets().shape == (1, 2)
    assert lone.get_sizes()[0] >= 30 > 5 * crowd.get_sizes()[0]
    assert lone.get_zorder() > crowd.get_zorder()
