"""Energy by the frame: what a run counts, and what a radio makes of it."""

import pickle

import attrs
import networkx as nx
import pytest

import sleepradio as sr

# A byte takes 0.1 ms, and the currents tell the three states apart.
RADIO = sr.Radio(
    transmit_ma=100, listen_ma=10, sleep_ma=1, volts=1, round_ms=10, kbps=80, overhead_bytes=5
)


def send_then_rest(message):
    async def protocol(node, channel):
        for round in range(4):
            await (channel.transmit(message) if node.input and round < 2 else channel.listen())

    return protocol


def run(message=bytes(15), *, senders=(0,), graph=None, radio=RADIO, **options):
    graph, inputs = graph or nx.path_graph(3), dict.fromkeys(senders, True)
    protocol = send_then_rest(message)
    return sr.run(graph, protocol, inputs=inputs, radio=radio, message_bits=None, **options)


def counts(node):
    return node.received, node.bytes_sent, node.bytes_received


def on_a_clock(seconds):
    graph = nx.path_graph(3)
    graph.graph["moving"] = {"round_seconds": seconds}
    return graph


def test_the_radio_is_on_for_its_frames_and_its_idle_listens():
    radio = attrs.evolve(RADIO, idle_ms=3)
    sender, listener, far = radio.use(run(radio=radio)).values()
    assert sender.joules == pytest.approx((4 * 100 + 6 * 10 + 30 * 1) / 1e6)
    assert listener.joules == pytest.approx((4 * 10 + 6 * 10 + 30 * 1) / 1e6)
    assert [use.duty_cycle for use in (sender, listener, far)] == pytest.approx([0.25, 0.25, 0.3])
    assert far.battery_days == pytest.approx(2500 / (0.3 * 10 + 0.7 * 1) / 24)


def test_an_idle_listen_takes_the_whole_round_by_default():
    assert [use.duty_cycle for use in RADIO.use(run()).values()] == pytest.approx([0.6, 0.6, 1])


@pytest.mark.parametrize(("message", "size"), [(1, 1), (255, 1), (256, 2), (1.0, 8), ((1, 1), 1)])
def test_each_message_is_rounded_up_to_whole_bytes(message, size):
    nodes = run(message).nodes
    assert (counts(nodes[0]), counts(nodes[1])) == ((0, 2 * size, 0), (2, 0, 2 * size))


@pytest.mark.parametrize(
    "options",
    [{"model": "beep"}, {"senders": (0, 2)}, {"faults": "jam:p=1"}, {"faults": "loss:p=1"}],
)
def test_a_listen_that_decodes_nothing_receives_no_frame(options):
    assert counts(run(**options).nodes[1]) == (0, 0, 0)


def test_what_a_duplex_sender_overhears_is_not_charged():
    assert counts(run(senders=(0, 1), duplex=True).nodes[0]) == (0, 30, 0)


def test_a_joined_arrival_is_one_frame():
    assert counts(run(senders=(0, 2), concurrent=True).nodes[1]) == (2, 0, 30)


def test_a_radio_changes_nothing_else_in_the_result():
    plain, counted = run(radio=None).to_dict(), run().to_dict()
    assert counted.pop("max_message_bytes") == 15
    for node in counted["nodes"].values():
        del node["received"], node["bytes_sent"], node["bytes_received"]
    assert counted == plain


def test_a_result_without_the_counts_is_refused():
    with pytest.raises(sr.OptionError, match="run it again with radio=radio"):
        RADIO.use(run(radio=None))


def test_one_rounds_result_has_no_energy():
    with pytest.raises(sr.OptionError, match="use the whole result"):
        RADIO.use(run().at(1))


def test_a_frame_that_does_not_fit_its_round_gets_one_warning_and_a_note():
    assert run(bytes(95)).notes == ()
    with pytest.warns(sr.FrameWarning, match="at most 95 bytes") as caught:
        result = run(bytes(96))
    assert result.notes == (str(caught[0].message),)
    RADIO.use(result)  # warnings are errors here
    with pytest.warns(sr.FrameWarning, match="1 ms at 250 kbit/s .* at most 31 bytes"):
        sr.Radio.parse("cc2420:kbps=250").use(result)


def test_the_times_of_frames_have_no_effect_without_a_rate():
    result = run()
    with pytest.warns(sr.FrameWarning, match="without kbps"):
        uses = sr.Radio.parse("cc2420-tsch:kbps=none").use(result)
    assert uses == sr.Radio.parse("cc2420:round_ms=10").use(result)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: attrs.evolve(RADIO, idle_ms=10.5),
        lambda: sr.Radio.parse("cc2420-tsch:round_ms=2"),
        lambda: run(radio="cc2420:kbps=250,idle_ms=2.2"),
        lambda: run(radio="cc2420-tsch", graph=on_a_clock(0.002)),
    ],
)
def test_an_idle_listen_cannot_outlast_the_round(attempt):
    with pytest.raises(sr.OptionError, match=r"idle_ms of .* is longer than the round"):
        attempt()


@pytest.mark.parametrize(
    "radio", ["cc2420:kbps=0", "cc2420:kbps=1e-320", "cc2420:overhead_bytes=none", "x", 3]
)
def test_a_bad_radio_is_refused_before_the_run(radio):
    with pytest.raises(sr.OptionError, match="radio"):
        run(radio=radio)


def test_the_tsch_profiles_have_rounds_of_10_ms_unless_the_topology_has_a_clock():
    radio = pickle.loads(pickle.dumps(sr.Radio.parse("at86rf231-tsch")))
    assert radio.seconds(run(radio=radio)) == pytest.approx(0.04)
    assert radio.seconds(run(radio=radio, graph=on_a_clock(0.5))) == pytest.approx(2)
    with pytest.warns(sr.ClockWarning):
        assert "one clock" in run(graph=on_a_clock(0.5)).notes[0]


def test_counts_add_up_over_lives_and_an_outage_draws_no_current():
    result = run(faults=sr.Outage({0: range(1, 7)}))
    assert (result.rounds, counts(result.nodes[0])) == (11, (0, 45, 0))
    assert RADIO.use(result)[0].joules == pytest.approx((6 * 100 + 20 * 10 + 24 * 1) / 1e6)


def test_waiting_to_be_woken_costs_nothing():
    result = run(senders=(0,), faults=sr.LateStart({1: None, 2: None}, wake=True))
    assert counts(result.nodes[1]) == (1, 0, 15)
    assert RADIO.use(result)[2].joules == 0
