"""Every report of a run gives the same caveats, and none lets users' text steer a terminal."""

import json
from html import escape

import networkx as nx
import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app
from sleepradio.problems.solving import sweep_notes

PATH = nx.path_graph(4)
CLEAR = "\x1b[2J"
OUTER = """
import sleepradio as sr

@sr.declare(model="no-cd")
async def outer(node, channel):
    return await sr.subroutine(sr.protocols.MisCD(), node, channel)
"""


async def echo(node, channel):
    await channel.listen()
    return node.input


async def waits(node, channel):
    await channel.receive()


def footnote(figure):
    return " ".join(figure.get_supxlabel().split())


@pytest.mark.parametrize(
    ("protocol", "options", "words"),
    [
        ("mis-cd", {"max_rounds": 2}, "cut short"),
        ("mis-cd", {"model": "beep"}, "written for the cd model"),
        (waits, {}, "could never come"),
        ("mis-cd", {"max_degree": 1}, "max_degree below the true value"),
        ("mis-cd", {"propagation": sr.Links(PATH, capture_db=3)}, "capture_db has no effect"),
    ],
)
@pytest.mark.filterwarnings("ignore:the bound")
def test_a_caveat_reaches_print_notebooks_and_plots(protocol, options, words):
    solution = sr.solve(PATH, protocol, **options)
    (note,) = solution.notes
    assert words in note
    for report in (solution, solution.result):
        assert str(report).count(f"\nnote: {note}\n") == 1
        assert report._repr_html_().count(escape(note)) == 1
    assert footnote(sr.plot_run(PATH, solution.result)) == f"Note: {note}"


def test_a_plain_run_has_no_notes():
    solution = sr.solve(PATH, "mis-cd")
    assert (solution.notes, footnote(sr.plot_run(PATH, solution))) == ((), "")


def far_cover(problem, outputs, pdr=0.2):
    """Node 1 hears 0 over an edge. Nodes 2 and 3 hear 0 or 4 only over other links."""
    graph = nx.path_graph(4)
    graph.add_node(4)
    links = nx.DiGraph()
    arcs = [(0, 1, 0.01), (0, 2, 0.05), (4, 2, 0.6), (0, 3, pdr), (3, 4, 0.02)]
    links.add_weighted_edges_from(arcs, "pdr")

    async def decides(node, channel):
        return outputs[node.input]

    inputs = {v: v for v in graph}
    return graph, sr.solve(
        graph, decides, check=problem, inputs=inputs, propagation=sr.Links(links)
    )


MEMBERS = [True, False, False, False, True]


@pytest.mark.parametrize(("problem", "outputs"), [("mis", MEMBERS), ("cluster", [0, 0, 4, 0, 4])])
def test_cover_from_outside_the_graph_is_counted_and_drawn(problem, outputs):
    graph, solution = far_cover(problem, outputs)
    assert solution.valid
    assert solution.check.outside == ((4, 2, 0.6), (0, 3, 0.2))
    (note,) = solution.notes
    assert note.startswith("2 nodes are covered only")
    assert note.endswith("a PDR of 0.2")
    assert note in str(solution)
    assert note in str(solution.check)
    figure = sr.plot_run(graph, solution)
    assert note in footnote(figure)
    (lines,), names = figure.axes[0].get_legend_handles_labels()
    assert (len(lines.get_segments()), names) == (2, ["link outside the graph"])


def test_a_sweeps_notes_do_not_vary_with_a_runs_numbers():
    one, other = (far_cover("mis", MEMBERS, pdr)[1] for pdr in (0.2, 0.3))
    assert one.notes != other.notes
    assert sweep_notes(one) == sweep_notes(other) != []
    assert sweep_notes(sr.solve(PATH, "mis-cd", max_rounds=2)) == []


def test_the_command_gives_the_notes_that_python_gives():
    done = CliRunner().invoke(app, ["run", "mis-cd", "path:n=4", "--max-rounds", "2", "--json"])
    notes = sr.solve(PATH, "mis-cd", max_rounds=2).notes
    assert json.loads(done.stdout)["notes"] == list(notes) != []
    assert f"note: {notes[0]}\n" in done.stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mis-cd star:n=9 --degree-bound 2", "below the true value"),
        ("mis-cd star:n=9 --n-bound 4", "below the true value"),
        ("mis-cd star:n=9 --model beep", "written for the cd model"),
        ("{folder}/outer.py:outer star:n=9", "the subroutine"),
    ],
)
def test_the_command_says_a_caveat_once_and_keeps_it_in_its_json(line, words, tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    arguments = [word.format(folder=tmp_path) for word in line.split()]
    done = CliRunner().invoke(app, ["run", *arguments, "--json"])
    assert done.stderr.count(words) == 1
    assert sum(words in note for note in json.loads(done.stdout)["notes"]) == 1


def test_names_and_complaints_cannot_steer_a_terminal():
    @sr.declare(model="beep")
    async def protocol(node, channel):
        return CLEAR

    protocol.name = CLEAR
    verdict = sr.Check([CLEAR], note=CLEAR)
    problem = sr.Problem(check=lambda *_: verdict, metrics=lambda *_: {CLEAR: 1}, name=CLEAR)
    solution = sr.solve(nx.empty_graph([CLEAR]), protocol, check=problem, model="cd")
    reports = [solution, solution.result, verdict, solution.verdict, *solution.notes]
    for text in [*map(str, reports), solution._repr_html_()]:
        assert "\x1b" not in text
        assert r"\x1b[2J" in text
    assert solution.check.problems == (CLEAR,)


def test_errors_cannot_steer_a_terminal():
    async def protocol(node, channel):
        raise ValueError(CLEAR)

    def check(graph, result):
        raise ValueError(CLEAR)

    for kind, arguments in [
        (sr.ProtocolError, {"protocol": protocol}),
        (sr.ProblemError, {"protocol": echo, "check": check}),
        (sr.OptionError, {"protocol": echo, "inputs": sr.Sink(CLEAR)}),
    ]:
        with pytest.raises(kind, match=r"\\x1b\[2J") as caught:
            sr.solve(nx.empty_graph(1), **arguments)
        assert "\x1b" not in str(caught.value)
