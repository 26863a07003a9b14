"""A radio counts rounds on the topology's clock, unless it is given its own."""

import json
import pickle

import attrs
import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app

RADIO = sr.Radio.parse("cc2420")


@pytest.fixture
def contacts(tmp_path):
    (file := tmp_path / "contacts.csv").write_text("time,source,target\n20,a,b\n40,a,b\n60,b,c\n")
    return file


def run_on(file):
    graph = sr.load_topology(file, round_seconds=0.1)
    return sr.run(graph, sr.protocols.MisCD(), propagation="links")


def test_a_radio_without_round_ms_takes_the_topologys(contacts):
    result = run_on(contacts)
    node = result.nodes["a"]
    charge = 17.4 * node.transmits + 18.8 * node.listens + 0.02 * (result.rounds - node.awake)
    same = [RADIO, pickle.loads(pickle.dumps(RADIO)), attrs.evolve(RADIO, battery_mah=9)]
    for radio in [*same, sr.Radio.parse("cc2420:round_ms=100")]:
        assert radio.seconds(result) == pytest.approx(result.rounds * 0.1)
        assert radio.use(result)["a"].joules == pytest.approx(charge / 1000 * 0.1 * 3)
    assert (RADIO.round_ms, repr(RADIO.round_ms)) == (1.0, "1.0")


def test_a_radios_own_round_ms_wins_with_a_warning(contacts):
    result = run_on(contacts)
    with pytest.warns(sr.ClockWarning, match="radio's 1 ms .* 100 ms"):
        assert sr.Radio.parse("cc2420:round_ms=1").seconds(result) == result.rounds / 1000


@pytest.mark.parametrize(("spec", "round_ms"), [("cc2420", 100), ("cc2420:round_ms=1", 1)])
def test_the_command_keeps_one_clock(contacts, spec, round_ms):
    flags = f"--round-seconds 0.1 --propagation links --json --radio {spec}".split()
    done = CliRunner().invoke(app, ["run", "mis-cd", str(contacts), *flags])
    fields = json.loads(done.stdout)
    assert fields["power"]["radio"]["round_ms"] == round_ms
    assert fields["power"]["seconds"] == pytest.approx(fields["rounds"] * round_ms / 1000)
    assert done.stderr.count("one clock") == (round_ms == 1)


@pytest.mark.filterwarnings("ignore:joules and seconds")
@pytest.mark.parametrize("spec", ["cc2420", "cc2420:round_ms=1"])
def test_a_sweep_keeps_one_clock(contacts, spec):
    options = {"round_seconds": 0.1, "propagation": "links", "radio": spec}
    sweep = sr.sweep("mis-cd", str(contacts), seeds=1, jobs=0, **options)
    (row,), (group,) = list(sweep), sweep.summary()
    uses = sr.Radio.parse(spec).use(run_on(contacts))
    assert row.joules_max == max(use.joules for use in uses.values())
    assert ("round_ms" in row.command) == ("one clock" in " ".join(group.notes)) == (":" in spec)
