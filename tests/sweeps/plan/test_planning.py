"""Each option of a run reaches a sweep's runs, their identity and their commands."""

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.sweeps.plan.radios import radio_spec


async def echo(node, channel):
    if node.rng.random() < 0.7:
        await channel.transmit("same")
    elif (await channel.listen()).message:
        await channel.listen()


async def watch(node, channel):
    node.report(True)
    while True:
        await channel.listen()


def test_concurrent_reaches_the_runs(quick):
    graph = nx.complete_graph(9)
    for concurrent in (None, True):
        (row,) = quick(echo, graph, concurrent=concurrent, seeds=1)
        assert (
            row.rounds == sr.run(graph, echo, concurrent=concurrent).rounds == 1 + bool(concurrent)
        )


def test_a_protocols_own_until_holds_unless_the_sweep_has_one(quick):
    def rounds(own, **options):
        watch.until = own
        results = quick(watch, nx.empty_graph(2), max_rounds=50, seeds=1, check="mis", **options)
        return [(row.stopped, row.rounds) for row in results]

    assert rounds("stable:5") == [("stable", 5)]
    assert rounds("stable:7") == [("stable", 7)]
    assert rounds("stable:7", until="stable:9") == [("stable", 9)]
    assert rounds("stable:7", until="done") == [("max_rounds", 50)]


def test_until_done_is_the_default_where_no_protocol_has_its_own(quick):
    quick()
    assert quick(until="done").executed == 0


def test_a_timeline_gives_metrics_and_a_stable_run_has_a_note(quick):
    options = {"until": "stable:5", "check": "mis", "faults": "outage:0@2:4"}
    results = quick(watch, nx.empty_graph(2), **options)
    assert next(iter(results)).metrics == sr.solve(nx.empty_graph(2), watch, **options).metrics
    assert set(results.summary()[0].metrics) == {"settled_at", "valid_share", "changes"}
    assert any("include that wait" in line for line in results.caveats())


def test_the_audit_sees_reports_that_are_later_withdrawn(quick):
    async def nosy(node, channel):
        nosy.count = getattr(nosy, "count", 0) + 1
        node.report(nosy.count)
        await channel.sleep(3)
        return True

    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        quick(nosy, "path:n=3")
    assert any("failed its audit" in str(warning.message) for warning in caught)


def test_a_radio_with_a_rate_charges_by_the_frame(quick, repeated):
    radio = sr.Radio.parse("cc2420-tsch")
    (row,) = quick(radio=radio, seeds=1)
    result = sr.solve("cycle:n=8", "mis-cd", radio=radio).result
    assert row.joules_max == max(use.joules for use in radio.use(result).values())
    assert row.joules_max < next(iter(quick(radio="cc2420:round_ms=10", seeds=1))).joules_max
    assert row.options == {"radio": "cc2420-tsch"}
    assert repeated(row)["rounds"] == row.rounds


def test_a_frame_that_does_not_fit_is_warned_of_once(quick):
    with pytest.warns(UserWarning, match="does not fit") as caught:
        results = quick(radio="cc2420:kbps=1", seeds=3)
    assert len(caught) == sum("does not fit" in line for line in results.caveats()) == 1


@pytest.mark.parametrize("clock", [None, 5.0])
@pytest.mark.parametrize(
    "spec",
    [
        *("cc2420:round_ms=10", "cc2420:kbps=250", "cc2420-tsch", "at86rf231-tsch:round_ms=10"),
        *("cc2420-tsch:idle_ms=none", "cc2420-tsch:kbps=none", "cc2420-tsch:listen_ma=1"),
    ],
)
def test_a_radios_spec_gives_the_same_radio(spec, clock):
    radio = sr.Radio.parse(spec)
    again = sr.Radio.parse(radio_spec(radio, has_clock=clock is not None))
    assert again._on_clock(clock) == radio._on_clock(clock)


def test_a_later_change_of_a_link_counts_in_the_identity(quick):
    def swept(later):
        graph = nx.DiGraph([(0, 1, {"pdr": {0: 1.0, 3: later}}), (1, 0, {"pdr": 1.0})])
        return quick("mis-cd", "path:n=2", propagation=sr.Links(graph)).executed

    assert [swept(1.0), swept(0.9), swept(0.9)] == [2, 2, 0]


@pytest.mark.parametrize(
    ("table", "options", "edges"),
    [
        (
            "src,dst,channel,pdr\na,b,11,1\nb,a,11,1\nb,c,12,1\nc,b,12,1\n",
            {"channel": 11, "threshold": 0.5},
            1,
        ),
        ("time,source,target\n20,a,b\n60,b,c\n", {"contact_seconds": 10, "round_seconds": 1}, 2),
        (
            "time,id,x,y\n0,a,0,0\n0,b,9,0\n9,a,0,0\n9,b,0,0\n",
            {"motion": "straight", "presence": "always", "radius": 5, "round_seconds": 1},
            1,
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(keeps every link|this network moves)")
def test_a_topologys_options_reach_the_graph_and_the_command(
    table, options, edges, quick, write, repeated
):
    write("net.csv", table)
    (row,) = quick("mis-cd", "net.csv", seeds=1, **options)
    assert row.edges == edges
    assert all(f"--{name.replace('_', '-')} " in row.command for name in options)
    assert repeated(row)["energy"]["total"] == row.energy_total
