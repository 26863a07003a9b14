"""A trace's size, and the time of its queries, follow events and not rounds."""

import json
import tracemalloc

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sleepradio as sr
from sleepradio.trace.format.masks import mask_text, read_mask

PAIR = nx.path_graph(2)
BILLION = 10**9


@st.composite
def masks(draw):
    mask = 0
    for _ in range(draw(st.integers(0, 3))):
        period = draw(st.sampled_from([1, 3, 8, 100, 999, 5000]))
        pattern = sr.Slots.from_bits(draw(st.integers(0, 2 ** min(period, 70) - 1)))
        times = draw(st.sampled_from([1, 300, 200_000])) // period + 1
        mask ^= pattern.repeated(times, period).bits << draw(st.integers(0, 9000))
    return mask


@given(masks(), st.integers(0, 5000))
def test_any_mask_comes_back_from_its_text(mask, shift):
    assert read_mask(mask_text(mask, shift)) == mask << shift


def outputs(trace, folder, *names):
    for name in names:
        (trace.write_html if name.endswith("html") else trace.export)(folder / name)
    return max(path.stat().st_size for path in (trace.path, *map(folder.joinpath, names)))


def test_sparse_window_takes_no_room(record, tmp_path):
    last = 2**28 - 1
    programs = {0: [("window", last + 1, [0, last], ())], 1: [("sleep", last), ("listen",)]}
    _, trace = record(PAIR, programs)
    assert outputs(trace, tmp_path, "t.csv", "t.html") < 200_000
    assert (tmp_path / "t.csv").read_text().splitlines()[-1] == f"1,{last},listen,message,1,1"


def test_wait_of_a_billion_rounds_takes_no_memory(record, tmp_path):
    programs = {0: [("receive",)], 1: [("sleep", BILLION), ("transmit", 7)]}
    record(PAIR, {})[1].write_html(tmp_path / "imports.html")
    tracemalloc.start()
    try:
        _, trace = record(PAIR, programs)
        assert trace.summary()["0"].tally[:3] == (0, BILLION + 1, 1)
        assert trace.why(0, BILLION // 2) == "listened and heard silence: no neighbour transmitted"
        assert "waited, listening, for 1,000,000,000 rounds" in trace.story(0)[1]
        assert len(list(trace.events(0))[1].listens) == BILLION
        assert [row["round"] for row in trace.rows([1])] == [BILLION]
        assert len(list(trace.rows([0], slice(BILLION - 2, None)))) == 3
        assert outputs(trace, tmp_path, "t.json", "t.html") < 200_000
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
    entries = json.loads((tmp_path / "t.json").read_text())["traceEvents"]
    assert [entry["dur"] for entry in entries if entry["name"] == "wait"] == [BILLION]
    with pytest.raises(sr.TraceError, match=r"would have 1,000,000,002: choose a part"):
        trace.export(tmp_path / "t.csv")
    with pytest.raises(sr.TraceError, match="node 0 waited for 1,000,000,000 rounds"):
        list(trace.rows())


@pytest.mark.parametrize("schedule", [(range(0, 2**25, 1001), None), ((), range(3, 2**25, 100))])
def test_periodic_receive_takes_no_room(record, tmp_path, schedule):
    result, trace = record(PAIR, {0: [("receive", 2**25, *schedule)]})
    assert trace.summary()["0"].tally.awake == result.nodes[0].awake
    assert outputs(trace, tmp_path, "t.json", "t.html") < 200_000


def test_rounds_too_large_to_write_cost_the_trace_its_end_but_not_the_run_its_result(record):
    with pytest.warns(UserWarning, match=r"its rounds end at 10\^4000"):
        result, trace = record(PAIR, {0: [("listen",), ("sleep", 10**5000), ("transmit", 1)]})
    assert result.rounds == 10**5000 + 2
    assert (trace.complete, trace.rounds, len(list(trace.rows()))) == (False, 1, 1)


@pytest.mark.parametrize("first", [("sleep", 10**5000), ("receive", 10**5000)], ids=lambda c: c[0])
def test_no_kind_of_record_is_written_after_the_last_round(record, first):
    later = [("listen",), ("window", 3, [0], [1]), ("receive", 4), ("note", "", {}), ("decide", 1)]
    with pytest.warns(UserWarning, match=r"its rounds end at 10\^4000"):
        _, trace = record(PAIR, {0: [first, *later]})
    assert [event.kind for event in trace.events(0)] == ["start"]
