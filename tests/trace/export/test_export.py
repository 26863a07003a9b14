"""Exports, and what can be said of the page without a browser."""

import csv
import json
import re
from collections import defaultdict

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.trace.viewer import page


@pytest.fixture(scope="module")
def run(record):
    return record(nx.cycle_graph(12), sr.protocols.get("mis-no-cd", "tight"))


def test_csv_has_a_row_for_each_awake_round(record, tmp_path):
    programs = {0: [("window", 3, [0, 2], (), (1, "a"))], 1: [("window", 3, (), [0, 1])]}
    record(nx.path_graph(2), programs)[1].export(tmp_path / "t.CSV")
    assert (tmp_path / "t.CSV").read_text().splitlines() == [
        "node,round,action,signal,message,senders",
        "0,0,transmit,,\"(1, 'a')\",0",
        "1,0,listen,message,\"(1, 'a')\",1",
        "1,1,listen,silence,,0",
        "0,2,transmit,,\"(1, 'a')\",0",
    ]


def test_users_text_is_guarded_in_csv_and_exact_in_jsonl(nasty_trace, nasty, tmp_path):
    nasty_trace.export(tmp_path / "t.csv")
    nasty_trace.export(tmp_path / "t.jsonl")
    table = list(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    exact = [json.loads(line) for line in (tmp_path / "t.jsonl").read_text().splitlines()]
    for column in ("node", "message"):
        assert {row[column] for row in table} == {nasty[0], "'=1+1", "[bold]", r"\x1b[31mred"}
        assert {row[column] for row in exact} == set(nasty)


@pytest.mark.parametrize("rounds", [None, range(100, 9000)])
def test_chrome_trace_has_a_well_nested_track_for_each_node(run, tmp_path, rounds):
    _, trace = run
    trace.export(tmp_path / "t.json", rounds=rounds)
    entries = json.loads((tmp_path / "t.json").read_text())["traceEvents"]
    names = {e["tid"]: e["args"]["name"] for e in entries if e.get("name") == "thread_name"}
    assert list(names.values()) == [f"node {label}" for label in range(12)]
    for thread, name in names.items():
        slices = [e for e in entries if e.get("tid") == thread and e["ph"] == "X"]
        clock, stage, stage_end, energy = 0, None, 0, defaultdict(int)
        for entry in sorted(slices, key=lambda e: (e["ts"], -e["dur"])):  # as Perfetto does
            start, end = entry["ts"], entry["ts"] + entry["dur"]
            if entry["cat"] == "stage":
                assert start >= stage_end
                stage, stage_end = entry["name"], end
            else:
                assert clock <= start < end <= stage_end
                clock = end
                energy[stage] += sum(entry["args"].get(n, 0) for n in ("transmits", "listens"))
        (summary,) = trace.summary([name.removeprefix("node ")], rounds).values()
        assert energy == summary.stages


def test_export_destroys_no_file_and_leaves_none_half_written(run, tmp_path):
    _, trace = run
    path = tmp_path / "t.csv"
    path.write_text("precious")
    for write in (trace.export, trace.write_html):
        with pytest.raises(sr.TraceError, match="exists already"):
            write(path)
    with pytest.raises(sr.TraceError, match="also an input"):
        trace.write_html(trace.path, overwrite=True)
    with pytest.raises(sr.TraceError, match=r"must end in \.csv, \.jsonl or \.json"):
        trace.export(tmp_path / "t.xlsx")
    with pytest.raises(sr.TraceError, match="nothing to show"):
        trace.write_html(path, rounds=slice(10**9, None), overwrite=True)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "precious"
    trace.export(path, [3], overwrite=True)
    assert path.read_text().startswith("node,round")


def test_page_refers_to_nothing_outside_itself(run, tmp_path):
    run[1].write_html(tmp_path / "t.html")
    text = (tmp_path / "t.html").read_text("utf-8")
    assert re.findall(r'(?:src|href)="([^"]*)"', text) == ["data:,"]
    assert "://" not in text


@pytest.mark.parametrize(
    ("limit", "value", "advice", "part"),
    [
        ("nodes", 5, "choose some with --node", {"nodes": [3]}),
        ("nodes", 2, "choose some with --node", {"nodes": [3]}),
        ("records", 100, "with --node or --rounds", {"rounds": range(10)}),
        ("megabytes", 0.005, "with --node or --rounds", {"rounds": range(10)}),
    ],
)
def test_page_past_its_size_asks_for_a_part(run, tmp_path, monkeypatch, limit, value, advice, part):
    monkeypatch.setattr(page, "FILE_LIMITS", page.FILE_LIMITS._replace(**{limit: value}))
    with pytest.raises(sr.TraceError, match=advice):
        run[1].write_html(tmp_path / "t.html")
    run[1].write_html(tmp_path / "t.html", **part)


@pytest.mark.parametrize(("method", "name"), [("export", "t.json"), ("write_html", "t.html")])
def test_rounds_that_a_format_cannot_count_are_refused(record, tmp_path, method, name):
    _, trace = record(nx.empty_graph(1), {0: [("listen",), ("sleep", 2**60)]})
    with pytest.raises(sr.TraceError, match="give earlier --rounds"):
        getattr(trace, method)(tmp_path / name)
    getattr(trace, method)(tmp_path / name, rounds=range(100))


def test_trace_too_large_for_a_notebook_says_how_to_see_a_part(run, monkeypatch):
    _, trace = run
    monkeypatch.setattr(page, "NOTEBOOK_LIMITS", page.NOTEBOOK_LIMITS._replace(records=100))
    answer = trace._repr_html_()
    assert "<iframe" not in answer
    for words in ("&lt;trace of mis-no-cd", "too large", "trace.view(nodes="):
        assert words in answer
    assert "height: 300px" in trace.view(rounds=range(10), height=300)._repr_html_()


def test_new_columns_follow_the_released_ones(record, tmp_path):
    links = nx.DiGraph([("=a", "b", {"rssi": -60}), ("c", "b", {"rssi": -70})])
    programs = {v: [("tune", 1), ("transmit", f"={v}")] for v in links}
    options = {"duplex": True, "frequencies": 2, "faults": [sr.Loss(0)]}
    _, trace = record(
        nx.Graph(links), programs, propagation=sr.Links(links, capture_db=3), **options
    )
    trace.export(tmp_path / "t.csv", ["b"])
    assert (tmp_path / "t.csv").read_text().splitlines() == [
        "node,round,action,signal,message,senders,lost,jammed,overheard,overheard_message,"
        "frequency,arrivals,source,outcome,strength,margin_db",
        "b,0,transmit,,'=b,2,0,False,message,'==a,1,2,'=a,captured,-60.0,10.0",
    ]
    assert dict(trace.graph().graph["links"]["c"]) == {"b": {"pdr": 1, "rssi": -70}}
