import csv
from pathlib import Path

import networkx as nx
import pytest

import sleepradio as sr

MINE = """
import sleepradio as sr

async def echo(node, channel):
    await channel.sleep(1)
    return node.input

def weights(graph, rng):
    return {label: at + rng.randrange(9) for at, label in enumerate(graph)}

def small(graph, result):
    return [f"{v} is large" for v, node in result.nodes.items() if node.output > 9]

def sums(graph, result):
    total = sum(at * result.nodes[v].output for at, v in enumerate(sorted(graph)))
    return {"total": total, "debt": -total, "even": total if total % 2 == 0 else None}

echo.problem = weighing = sr.Problem(inputs=weights, check=small, metrics=sums)
"""


async def echo(node, channel):
    return node.input


def test_a_row_is_what_solve_and_its_command_give(quick, write, repeated):
    write("mine.py", MINE)
    write("net.txt", "z y\ny c\nc a\n")
    results = quick("mine.py:echo", ["net.txt", "gnp:n=4,p=0.5"], seeds=6)
    assert {row.valid for row in results} == {True, False}
    for row in results:
        solution = sr.solve(row.topology, "mine.py:echo", seed=row.seed)
        assert (row.metrics, row.valid) == (solution.metrics, solution.valid)
    row = next(iter(results))
    assert repeated(row)["metrics"] == row.metrics


def test_metrics_have_intervals_over_the_runs_that_have_them(quick, write):
    write("mine.py", MINE)
    results = quick("mine.py:echo", "path", sizes=[3, 4], seeds=8)
    rows, group = list(results)[:8], results.summary()[0]
    evens = [row.metrics["even"] for row in rows if "even" in row.metrics]
    assert 1 < len(evens) < 8
    assert group.metrics["even"] == sr.mean(evens)
    assert group.metrics["total"] == sr.mean(row.metrics["total"] for row in rows)
    assert f" [{len(evens)}]" in str(results)
    assert results.to_pandas()["even"][:8].count() == len(evens)
    panels = {axes.get_ylabel(): axes for axes in results.plot().axes}
    assert panels["debt"].get_ylim()[0] < group.metrics["debt"].low
    assert "even (where a run has it)" in panels


def test_a_metric_of_noughts_and_ones_has_the_interval_of_a_rate(quick):
    def metrics(graph, result):
        return {"never": False, "once": result.seed == 0, "count": result.seed}

    results = quick(check=sr.Problem(metrics=metrics), seeds=5)
    expected = {"never": sr.proportion(0, 5), "once": sr.proportion(1, 5)}
    assert results.summary()[0].metrics == expected | {"count": sr.mean(range(5))}
    assert "0.000 (0.000 to 0.522)" in str(results)


def test_a_metric_never_takes_the_place_of_another_column(quick):
    def metrics(graph, result):
        return {"rounds": 7, "metric_rounds": 8, "error": 9, "set_C": 10, "=evil()": 11}

    results = quick(check=sr.Problem(metrics=metrics), parameters={"C": [4]}, seeds=1)
    results.export("runs.csv")
    with Path("runs.csv").open(newline="") as file:
        head, values = csv.reader(file)
    assert len(set(head)) == len(head)
    expected = {"metric_metric_rounds": "7", "metric_rounds": "8", "metric_error": "9"}
    expected |= {"metric_set_C": "10", "'=evil()": "11", "set_C": "4", "error": ""}
    assert dict(zip(head, values, strict=True)).items() >= expected.items()
    assert "metric rounds" in str(results)


@pytest.mark.parametrize(
    ("old", "new"), [("randrange(9)", "randrange(8)"), ("> 9", "> 8"), ("-total", "-2 * total")]
)
def test_a_problems_code_is_part_of_the_identity(quick, old, new):
    def executed(source):
        exec(source, space := {"__name__": "__main__"})
        return quick(echo, check=space["weighing"], audit=False).executed

    assert [executed(MINE), executed(MINE), executed(MINE.replace(old, new))] == [2, 0, 2]


@pytest.mark.parametrize(
    ("part", "valid", "measured"),
    [("inputs", None, False), ("check", None, True), ("metrics", True, True)],
)
def test_a_problem_that_raises_is_not_the_protocols_fault(quick, part, valid, measured):
    def broken(graph, other):
        raise KeyError("mine")

    results = quick(check=sr.Problem(**{"check": sr.check_mis, part: broken}))
    for row in results:
        assert f"the problem's {part} function" in row.error
        assert (row.error_in, row.valid, row.rounds is not None) == (part, valid, measured)
    (group,) = results.summary()
    assert (group.errors, group.problem_errors, group.invalid) == (2, 2, 0)
    assert group.failure_rate == (sr.proportion(0, 2) if valid else None)


def test_inputs_come_in_every_form_and_reach_the_command(quick, write, repeated):
    write("in.csv", "node,value\n3,40\n")
    write("lab_sum.py", "def f(g, r): return {'sum': sum(n.input or 0 for n in r.nodes.values())}")
    write("sums.py", "import sleepradio as sr, lab_sum\nit = sr.Problem(metrics=lab_sum.f)")
    for inputs, total in [("identifiers", 28), ("in.csv", 40), ({2: 5, "3": 6}, 11)]:
        (row,) = quick(check="sums.py:it", inputs=inputs, seeds=1)
        assert row.metrics == repeated(row)["metrics"] == {"sum": total}
    write("in.csv", "node,value\n3,41\n")
    assert [row.metrics["sum"] for row in quick(check="sums.py:it", inputs="in.csv")] == [41, 41]


def test_a_problem_reads_the_graphs_attributes_which_are_part_of_the_identity(quick):
    def read(graph, result):
        return {"sum": graph.graph["a"] + graph.nodes[0]["b"] + graph.edges[0, 1]["c"]}

    graph = nx.Graph([(0, 1, {"c": 100})], a=1, name="pair")
    graph.nodes[0]["b"] = 10
    problem = sr.Problem(metrics=read)
    quick(topologies=graph)
    for data, name in [({}, ""), (graph.graph, "a"), (graph.nodes[0], "b"), (graph[0][1], "c")]:
        data[name] = data.get(name, 0) * 2
        (row,) = quick(topologies=graph, check=problem, seeds=1, audit=False)
        assert row.metrics == read(graph, None)
    assert quick(topologies=graph).executed == 0


@pytest.mark.parametrize(
    "topology", ["path:n=4", nx.path_graph(4), nx.path_graph(5).subgraph(range(4))]
)
def test_a_problem_that_changes_the_graph_changes_no_other_run(quick, topology):
    def prune(graph, result):
        graph.remove_edge(0, 1)

    rows = quick(topologies=topology, check=prune, seeds=3)
    assert [(row.edges, row.error) for row in rows] == [(3, None)] * 3
