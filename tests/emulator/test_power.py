import math

import networkx as nx
import pytest

import sleepradio as sr

RADIO = sr.Radio(transmit_ma=10, listen_ma=20, sleep_ma=1, round_ms=4, volts=2, battery_mah=480)


async def protocol(node, channel):
    await channel.window(node.input or 10, transmit=[0, 1], listen=[2])


def test_a_node_pays_for_each_state_until_the_run_ends():
    use = RADIO.use(sr.run(nx.path_graph(2), protocol, inputs={1: 100}))[0]
    milliamp_rounds = 2 * 10 + 1 * 20 + 97 * 1
    assert use.joules == pytest.approx(milliamp_rounds * 1e-3 * 4e-3 * 2)
    assert use.duty_cycle == 0.03
    assert use.battery_days == pytest.approx(480 / 1.37 / 24)


def test_a_node_pays_nothing_before_its_start_or_after_its_death():
    faults = [sr.LateStart({0: 90}), sr.Crash({1: 4, 2: 0})]
    late, dead, unborn = RADIO.use(sr.run(nx.path_graph(3), protocol, faults=faults)).values()
    assert (late.duty_cycle, dead.duty_cycle) == (0.3, 0.75)
    assert unborn == sr.PowerUse(0, 0, math.inf)


def test_a_spec_names_a_radio_changes_it_or_defines_one():
    assert sr.Radio.parse("CC2420").listen_ma == 18.8
    assert sr.Radio.parse("CC2420: volts = 2").volts == 2
    own = "transmit_ma=10,listen_ma=20,sleep_ma=1,round_ms=4,volts=2,battery_mah=480"
    assert sr.Radio.parse(own) == RADIO


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("cc1000", "unknown radio 'cc1000': choose from cc2420"),
        ("", "unknown radio"),
        ("cc2420:amps=1", "radio 'cc2420:amps=1': there is no setting 'amps'"),
        ("cc2420:volts=3V", "must be a number, not '3V'"),
        ("cc2420:volts=0", "above 0"),
        ("cc2420:sleep_ma=-1", "at least 0"),
        ("cc2420:round_ms=nan", "round_ms"),
        ("cc2420:volts=1,volts=2", "twice"),
        ("transmit_ma=1", "lacks listen_ma, sleep_ma"),
    ],
)
def test_a_bad_radio_names_its_cause(spec, cause):
    with pytest.raises(sr.OptionError, match=cause):
        sr.Radio.parse(spec)
