import networkx as nx
import pytest

import sleepradio as sr

EDGE = nx.path_graph(2)


async def reports_then_returns(node, channel):
    await channel.sleep(4)
    node.report(bool(node.input))
    await channel.sleep(6)


def counts(figure):
    lines = figure.axes[0].lines
    return {line.get_label(): dict(zip(*line.get_data(), strict=True)) for line in lines}


def spells(figure):
    paths = [path for bars in figure.axes[0].collections for path in bars.get_paths()]
    return [tuple(path.get_extents().intervalx) for path in paths]


def test_the_counts_and_the_spells_follow_starts_outputs_deaths_and_returns():
    options = {"inputs": {0: True}, "faults": ["late:1@2", "crash:1@8"]}
    solution = sr.solve(EDGE, reports_then_returns, check="mis", **options)
    for result in (solution, solution.result):
        figure = sr.plot_progress(EDGE, result)
        drawn = counts(figure)
        assert [drawn["living"][round] for round in (0, 2, 8, 11)] == [1, 2, 1, 1]
        assert [drawn["undecided"][round] for round in (0, 2, 4, 6)] == [1, 2, 1, 0]
        assert drawn["running"] == {0: 1, 2: 2, 8: 1, 10: 0, 11: 0}
        assert spells(figure) == [(6, 11)]


def test_a_run_without_reports_gets_spells_only_from_a_given_check():
    solution = sr.solve(EDGE, "mis-cd")
    assert spells(sr.plot_progress(EDGE, solution)) == []
    decided = max(node.decided_at for node in solution.result.nodes.values())
    assert spells(sr.plot_progress(EDGE, solution, check="mis"))[0][0] == decided


def test_the_caveats_stand_below_and_an_empty_graph_can_be_drawn(tmp_path):
    solution = sr.solve(EDGE, reports_then_returns, check="mis")
    assert "settled_at" in sr.plot_progress(EDGE, solution).get_supxlabel()
    nothing = nx.Graph()
    sr.plot_progress(nothing, sr.run(nothing, reports_then_returns), tmp_path / "none.svg")
    assert (tmp_path / "none.svg").stat().st_size
    with pytest.raises(sr.OptionError, match="not from this graph"):
        sr.plot_progress(nothing, solution)
