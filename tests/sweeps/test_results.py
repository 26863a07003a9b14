import csv
from pathlib import Path
from statistics import fmean

import pandas as pd
import pytest

import sleepradio as sr
from sleepradio.problems.statistics import proportion
from sleepradio.sweeps.report.plot_axes import choose_axis
from sleepradio.workers import store


def test_a_summary_is_of_its_rows(quick):
    results = quick(topologies="gnp:n=20,p=0.2", seeds=12, faults="loss:p=0.03", max_rounds=50)
    rows, (group,) = list(results), results.summary()
    assert 0 < group.invalid < 12
    assert group.failure_rate == proportion(sum(not row.valid for row in rows), 12)
    assert group.cut_short == sum(row.stopped == "max_rounds" for row in rows)
    assert group.energy_max.value == pytest.approx(fmean(row.energy_max for row in rows))
    assert group.energy_max.low < group.energy_max.value < group.energy_max.high


def test_rows_come_in_order_across_the_stores_pages(quick, monkeypatch):
    monkeypatch.setattr(store, "_PAGE", 3)
    quick(seeds=4, first_seed=1)
    assert [row.seed for row in quick(seeds=9, first_seed=-2)] == list(range(-2, 7))


def test_an_export_has_one_row_a_run_as_pandas_reads_it(quick):
    results = quick(topologies="cycle", sizes=[8, 9], parameters={"C": [4, 5]})
    results.export("runs.csv")
    table = pd.read_csv("runs.csv")
    for name in ("protocol", "topology", "nodes", "seed", "valid", "rounds", "energy_max"):
        assert table[name].tolist() == [getattr(row, name) for row in results]
    assert table["energy_mean"].tolist() == pytest.approx([row.energy_mean for row in results])
    assert table["set_C"].tolist() == [4, 4, 5, 5] * 2


def test_an_export_keeps_users_text_as_text(quick):
    quick({"=1+1": "mis-cd"}, {"@a,\n\x1b[2J": "cycle:n=8"}).export("runs.csv")
    with Path("runs.csv").open(newline="") as file:
        row = next(csv.DictReader(file))
    assert (row["protocol"], row["topology"]) == ("'=1+1", r"'@a,\n\x1b[2J")


@pytest.mark.parametrize(
    ("options", "title"),
    [
        ({"topologies": "cycle", "sizes": [8, 64], "parameters": {"C": [1, 2]}}, "Nodes"),
        ({"parameters": {"beta": 4, "C": [1, 2]}}, "C"),
        ({"vary_faults": ["none", "loss:p=0.1"], "faults": "battery:awake=99"}, "loss:p=x"),
        (
            {"vary_faults": [f"late:share=0.5,rounds=0:{r}" for r in (2, 4)]},
            "late:share=0.5,rounds=0:x",
        ),
        ({"vary_faults": ["none", "battery:awake=9"]}, None),
        ({"vary_faults": ["loss:p=0.1", "jam:p=0.2"]}, None),
        ({"topologies": ["cycle:n=8", "star:n=20"]}, None),
        ({"topologies": "gnp:n=9,degree=2,4", "model": "cd,beep"}, "degree"),
        ({"topologies": ["udg:degree=2,n=9", "udg:degree=3,n=9"]}, "degree"),
        ({"topologies": "udg:degree=2,3", "sizes": [8, 9]}, "Nodes"),
        ({"parameters": {"C": [1, 2]}, "vary_faults": "loss:p=0,0.1,0.2"}, "loss:p=x"),
        ({"n": "exact,100"}, "Bound on n"),
        ({"max_degree": [2, 20]}, "Bound on the degree"),
        ({"topologies": "udg:n=9,degree=3", "propagation": "sinr:reach=1,1.25"}, "reach"),
        ({"model": ["cd", "beep"]}, None),
    ],
)
def test_a_plot_runs_along_what_was_swept(quick, options, title):
    axis = choose_axis(quick(**options).summary())
    assert (axis and axis.title) == title


def test_a_plot_names_each_line_in_the_users_own_text(quick):
    async def broken(node, channel):
        raise ValueError

    quick({"_$x^2$": "mis-cd", "raises": broken}, "cycle", sizes=[8, 64]).plot("lines.svg")
    picture = Path("lines.svg").read_text()
    assert "_$x^2$" in picture
    assert "raises" in picture


def test_a_single_run_can_be_plotted(quick):
    quick(seeds=1).plot("one.pdf")
    assert Path("one.pdf").read_bytes().startswith(b"%PDF")


def test_a_plot_without_a_path_is_a_figure_and_writes_nothing(quick, folder):
    results = quick(store=None, topologies="gnp:n=9,degree=2,4", radio="cc2420")
    assert "Maximum energy (joules)" in [axes.get_ylabel() for axes in results.plot().axes]
    assert (results.path, len(results), list(folder.iterdir())) == (None, 4, [])


def test_pandas_gets_the_exports_table(quick):
    results = quick(parameters={"C": [4, 5]}, faults="loss:p=0.1")
    results.export("runs.csv")
    table, exported = results.to_pandas(), pd.read_csv("runs.csv")
    assert list(table) == list(exported)
    for name in ("valid", "rounds", "set_C", "faults", "n_bound", "command"):
        assert table[name].tolist() == exported[name].tolist()


def test_a_sweep_prints_as_a_table_in_which_users_text_stays_text(quick):
    results = quick({"<script>\x1b[2J\n": "mis-cd"})
    head, row, *_ = str(results).split("\n")
    assert head.startswith("protocol")
    assert row.startswith(r"<script>\x1b[2J\n  cycle:n=8")
    assert r"<td>&lt;script&gt;\x1b[2J\n</td>" in results._repr_html_()


def test_an_output_never_replaces_an_input_or_a_store(quick):
    Path("net.csv").write_text(text := "source,target\na,b\n")
    quick(store="other.csv")
    results = quick(topologies="net.csv", store="runs.png")
    for write, path in [
        (results.export, "net.csv"),
        (sr.open_sweep("runs.png").export, "./net.csv"),
        (results.export, "other.csv"),
        (results.plot, "runs.png"),
    ]:
        with pytest.raises(sr.OptionError, match=r"also an input|a sweep store"):
            write(path)
    assert (Path("net.csv").read_text(), len(results)) == (text, 2)


def test_huge_numbers_get_words_and_not_a_traceback(quick):
    async def sleeps(node, channel, digits=1):
        await channel.sleep(10**digits)

    results = quick(sleeps, parameters={"digits": [1, 30, 400, 5000]}, seeds=1)
    assert [row.rounds for row in results] == [10, 10**30, 10**400, None]
    assert "too many digits" in list(results)[-1].error
    assert "1e+30" in str(results)
    assert "too large" in str(results)
    assert results.to_pandas()["rounds"][2] == 10**400
    results.export("runs.csv")
    results.plot("runs.svg")
