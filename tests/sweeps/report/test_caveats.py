import io
import json
import random
from html import escape
from itertools import combinations

import attrs
import networkx as nx
import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app
from sleepradio.problems.statistics import Estimate
from sleepradio.sweeps.report.caveats import caveats, run_caveats
from sleepradio.sweeps.report.plots import plot_groups
from sleepradio.workers.store import Store

DICE = random.Random(1)


async def naps(node, channel, fails=False):
    """Takes as many rounds as its input."""
    if fails and node.input > 2:
        raise ValueError("boom\x1b[2J")
    await channel.sleep(node.input)
    await channel.transmit()
    return True


async def waits(node, channel):
    await channel.receive()


async def counts(node, channel, cache=[]):  # noqa: B006
    cache.append(node)
    return len(cache)


async def draws(node, channel):
    return random.random()


async def holds_dice(node, channel):
    return DICE.random()


def odd_rounds(graph, result):
    return {"odd": result.rounds} if result.rounds % 2 else {}


def lengths(graph, rng):
    return dict.fromkeys(graph, rng.randrange(1, 9))


TIMED = sr.Problem(inputs=lengths, metrics=odd_rounds)


def plot_words(figure):
    return " ".join(" ".join(text.get_text() for text in figure.texts).split())


def rings(axes):
    return [tuple(line.get_xydata()[0]) for line in axes.lines if line.get_gid() == "caveat"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("protocol", "options", "words"),
    [
        (naps, {"check": TIMED, "parameters": {"fails": True}}, "of 8 runs raised"),
        (naps, {"check": TIMED}, "of 8 runs lack the metric odd"),
        ("mis-cd", {"max_rounds": 3}, "8 of 8 runs were stopped by --max-rounds"),
        (waits, {}, "8 of 8 runs went quiet"),
        ("mis-cd", {"check": lambda graph, result: 1 / 0}, "8 of 8 runs met an error"),
        ("mis-cd", {"model": "no-cd"}, "written for the cd model"),
        ("mis-cd", {"n": 4}, "the bound n=4 is below the true value, which reaches 8"),
        (counts, {}, "counts failed its audit"),
        (draws, {}, "draws from the global generator"),
        (holds_dice, {}, "holds a Random or Generator"),
    ],
)
def test_every_report_gives_a_caveat_in_the_same_words(quick, protocol, options, words):
    results = quick(protocol, seeds=8, **options)
    (sentence,) = [text for text in results.caveats() if words in text]
    reopened = sr.open_sweep("runs.sqlite")
    command = ["sweep", "--store", "runs.sqlite"]
    assert sentence in str(results).split("\n")
    assert escape(sentence) in results._repr_html_()
    assert sentence in plot_words(results.plot())
    assert reopened.caveats() == results.caveats()
    assert CliRunner().invoke(app, command).stdout == f"{reopened}\n"
    report = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
    assert report["caveats"] == report["groups"][0]["caveats"] == results.caveats()


def test_a_sound_sweep_has_no_caveat_and_no_mark(quick):
    results = quick(topologies="cycle:n=64")
    figure = results.plot()
    assert results.caveats() == []
    assert not set("*[") & set(str(results))
    assert not any(map(rings, figure.axes))
    assert "; 2 seeds a point" in plot_words(figure)


def test_means_that_leave_runs_out_are_marked_and_counted(quick):
    protocols = {"whole": naps, "part": sr.declare()(lambda n, c: naps(n, c, fails=True))}
    results = quick(protocols, "cycle", sizes=[8, 16], check=sr.Problem(lengths), seeds=12)
    left = [
        sum(not r.error for r in results if (r.protocol, r.nodes) == ("part", n)) for n in (8, 16)
    ]
    assert 0 < min(left) <= max(left) < 12
    assert f"{24 - sum(left)} of 48 runs raised, and the means leave them out." in results.caveats()
    whole, part = str(results).split("\n")[1:3]
    assert (whole.count("["), part.count(f"[{left[0]}]")) == (0, 3)
    figure = results.plot()
    panels = {axes.get_ylabel(): axes for axes in figure.axes}
    means = [group.rounds.value for group in results.summary() if group.protocol == "part"]
    assert [y for _, y in rings(panels["Rounds"])] == means
    assert rings(panels["Failure rate"]) == []
    assert f"{min(left)} to 12 seeds a point" in plot_words(figure)


def test_means_of_runs_that_were_cut_short_are_marked(quick):
    results = quick(topologies=["cycle:n=8", "path:n=1"], max_rounds=24, n="exact")
    assert [group.cut_short > 0 for group in results.summary()] == [True, False]
    assert [line.count("*") for line in str(results).split("\n")[1:3]] == [3, 0]
    assert [row for _, row in rings(results.plot().axes[0])] == [0]


def test_a_run_that_raised_is_not_also_said_to_lack_a_metric(quick):
    results = quick(naps, check=TIMED, parameters={"fails": True}, seeds=20, n="exact")
    raised = sum(bool(row.error) for row in results)
    lacking = sum(not row.error and not row.metrics for row in results)
    assert min(raised, lacking) > 0
    assert results.caveats() == run_caveats(20, raised=raised, lacking={"odd": lacking})
    assert caveats(results.summary(), "rounds") == run_caveats(20, raised=raised)


def test_a_warning_is_kept_by_the_groups_that_it_concerns(quick):
    with pytest.warns(sr.BoundWarning) as caught:
        results = quick(topologies="cycle", sizes=[4, 8, 16], n=4)
    (text,) = [str(warning.message) for warning in caught]
    own = text.replace("reaches 16", "reaches 8")
    assert [group.warnings for group in results.summary()] == [(), (own,), (text,)]


def test_a_groups_warning_has_its_own_figures(quick):
    graphs = {f"{n} nodes": nx.path_graph(n) for n in (3, 7)}
    for graph in graphs.values():
        nx.set_node_attributes(graph, {v: (10 * v, 0) for v in graph}, "pos")
        graph.graph["radius"] = 1
    with pytest.warns(sr.PropagationWarning) as caught:
        small, large = quick(topologies=graphs, propagation="disk").summary()
    assert len(caught) == 1
    assert "2 of the graph's edges" in small.warnings[0]
    assert "6 of the graph's edges" in large.warnings[0]


def test_a_radio_on_another_clock_is_a_caveat_and_is_said_once(quick, write):
    write("moves.csv", "time,node,x,y\n0,a,0,0\n0,b,1,0\n5,a,0,0\n5,b,1,0\n")
    moving = {"radius": 2, "round_seconds": 0.1, "propagation": "links"}
    with pytest.warns(UserWarning, match="one clock"):
        quick(topologies="moves.csv", radio="cc2420:round_ms=4", **moving)
    assert str(sr.open_sweep("runs.sqlite")).count("one clock") == 1


def test_a_note_for_each_run_does_not_flood_the_report(quick):
    (group,) = quick().summary()
    figures = attrs.evolve(group, notes=tuple(f"{count} nodes were late" for count in range(500)))
    assert caveats([figures]) == [
        "Note: 0 nodes were late. Other runs have this with other figures."
    ]
    *shown, rest = caveats([attrs.evolve(group, notes=tuple("abcdefghij"))])
    assert (len(shown), rest[:12]) == (6, "4 more notes")


def test_users_text_carries_no_terminal_escape(quick):
    name = "\x1b[2J\x9b\r"

    def check(graph, result):
        return sr.Check(problems=(f"complaint{name}",), note=f"note{name}")

    def metrics(graph, result):
        return {f"metric{name}": 1} if result.seed else {}

    protocols = {f"a{name}": sr.declare()(lambda n, c: naps(n, c, fails=True)), f"b{name}": draws}
    problem = sr.Problem(lengths, check, metrics)
    with pytest.warns(sr.ReproducibilityWarning) as caught:
        results = quick(protocols, {name: "cycle:n=8"}, check=problem, seeds=4)
    for text in (str(results), results._repr_html_(), *(str(w.message) for w in caught)):
        assert text.replace("\n", "").isprintable()
    for word in ("boom", "complaint", "note", "the metric metric", "Warning: b"):
        assert word + r"\x1b[2J" in str(results)


@pytest.mark.parametrize("sizes", [[8], [8, 16]], ids=["rows", "lines"])
def test_long_text_stays_on_the_canvas_and_apart(quick, sizes):
    names = {"W" * 200: "mis-cd", "a long name " * 20: "mis-cd-naive"}
    problem = sr.Problem(metrics=lambda graph, result: {"W" * 60: -1e14} if result.seed else {})
    figure = quick(names, {"W" * 150: "cycle"}, sizes=sizes, check=problem, max_rounds=9).plot()
    assert_fits(figure)


def test_ticks_do_not_change_once_the_layout_has_made_room_for_them(quick):
    """With ticks of 2.5, 5.0 and 7.5 in place of 5 and 10, the label went off the left edge."""
    groups = quick(topologies="cycle", sizes=[8, 16]).summary()
    figure = plot_groups(
        [attrs.evolve(g, energy_max=Estimate(18, 17, 19, 2)) for g in groups], None
    )
    ticks = []
    for height in (5, 14):
        figure.set_figheight(height)
        figure.savefig(io.BytesIO(), format="raw", dpi=30)
        ticks.append([axes.get_yticks().tolist() for axes in figure.axes])
    assert ticks[0] == ticks[1]


def assert_fits(figure):
    figure.savefig(io.BytesIO(), format="raw", dpi=figure.dpi)
    panels = [axes.get_tightbbox() for axes in figure.axes if axes.get_visible()]
    words = [part.get_window_extent() for part in (*figure.texts, *figure.legends)]
    for box in panels + words:
        assert all(figure.bbox.contains(*corner) for corner in box.corners())
    assert not any(one.overlaps(other) for one, other in combinations(words, 2))
    assert not any(one.overlaps(other) for one in words for other in panels)


@pytest.mark.parametrize("bound", ["n", "max_degree"])
def test_a_bound_that_is_too_low_is_said_once(quick, bound):
    with pytest.warns(sr.BoundWarning):
        results = quick(**{bound: 1})
    (sentence,) = [x for x in results.caveats() if "below the true value" in x]
    assert sentence.startswith(f"Warning: the bound {bound}=1 ")


def test_a_summary_reads_each_combination_once(quick, monkeypatch):
    results, read, outcomes = quick(topologies=["cycle:n=8", "path:n=8"]), [], Store.outcomes
    monkeypatch.setattr(Store, "outcomes", lambda *given: read.append(1) or outcomes(*given))
    assert len(results.summary()) == len(read) == 2


def test_a_note_that_repeats_a_warning_is_no_second_caveat(quick):
    (group,) = quick().summary()
    notes = ("3 links are weak: mend them", "it needs duplex", "4 links are weak: mend them")
    group = attrs.evolve(group, warnings=(notes[0], "it needs duplex: declare it"), notes=notes)
    assert caveats([group]) == [
        "Warning: 3 links are weak: mend them.",
        "Warning: 4 links are weak: mend them.",
        "Warning: it needs duplex: declare it.",
    ]


def test_a_short_logarithmic_axis_has_several_labels(quick):
    groups = quick(topologies="cycle", sizes=[8, 16]).summary()
    means = [Estimate(x, x, x, 2) for x in (2.5, 60)]
    groups = [attrs.evolve(g, energy_max=mean) for g, mean in zip(groups, means, strict=True)]
    (axes,) = [x for x in plot_groups(groups, None).axes if x.get_yscale() == "log"]
    low, high = axes.get_ylim()
    assert [tick for tick in axes.get_yticks() if low <= tick <= high] == [3, 10, 30]
