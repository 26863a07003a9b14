import networkx as nx
import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app


def sleepradio(command, *more):
    return CliRunner().invoke(app, [*command.split(), *more], catch_exceptions=False)


@pytest.fixture(autouse=True)
def recorded(tmp_path, monkeypatch):
    """In ``t``, node 1 hears a hidden collision, then a message, and then decides."""

    async def protocol(node, channel):
        node.note("hello", stage="greeting")
        if node.input is None:
            await channel.window(4, listen=range(3), until_heard=True)
            node.decide(True)
            return
        await channel.window(2, transmit=node.input, message=9)
        node.note("bye", stage="farewell")
        await channel.listen()

    monkeypatch.chdir(tmp_path)
    inputs = {0: [0], 2: [0, 1]}
    sr.run(nx.path_graph(3), protocol, model="no-cd", inputs=inputs, trace="t", scheduler="direct")


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_summary_has_the_hungriest_the_collisions_and_the_stages():
    lines = words(sleepradio("trace t").stdout)
    assert "listening 1 delivery, 1 collision (heard as silence), 2 with nothing to hear" in lines
    hungriest = lines.index("hungriest awake transmits listens deliveries collisions")
    assert lines[hungriest + 1] == "2 3 2 1 0 0 undecided"
    assert lines[-2:] == ["greeting 5 71.4% 3 2", "farewell 2 28.6% 2 1"]
    assert words(sleepradio("trace t --rounds 1:2").stdout)[-1] == "greeting 2 100.0% 2 1"


def test_story_keeps_to_the_half_open_range():
    lines = words(sleepradio("trace t --node 2 --node 1 --rounds 1:2").stdout)
    assert [line for line in lines if line[:1].isdigit()] == [
        "1 transmitted 9",
        "1 listened and received 9 from 2",
    ]
    assert "neighbours 0, 2" in lines


def test_why_at_a_decision_goes_back_to_the_last_awake_round():
    assert sleepradio("trace t --node 1 --why 0").stdout == (
        "In round 0, node 1 listened and heard silence: "
        "0 and 2 both transmitted, and no-CD hides collisions.\n"
    )
    assert sleepradio("trace t --node 1 --why 4").stdout.splitlines()[1:] == [
        "It decided True as that round began.",
        "It was last awake in round 1, when it listened and received 9 from 2.",
    ]


def test_export_and_page_take_the_selection(tmp_path):
    command = "trace t --node 1 --rounds 1: --export t.csv --html t.html"
    assert sleepradio(command).stdout == "wrote t.csv\nwrote t.html\n"
    assert (tmp_path / "t.csv").read_text().splitlines()[1:] == ["1,1,listen,message,9,1"]
    assert sleepradio(command).exit_code == 2
    assert sleepradio(command, "--overwrite").exit_code == 0


def test_invalid_mis_points_at_nodes_and_rounds_that_why_explains():
    run = sleepradio("run mis-cd path:n=2 --fault loss:p=1 --trace lossy")
    assert run.exit_code == 1
    assert "neighbours 0 (decided in round 25) and 1 (decided in round 25)" in run.stdout
    assert "It decided True" in sleepradio("trace lossy --node 0 --why 25").stdout
    assert "link loss dropped the transmission of 1" in sleepradio("trace lossy --node 0").stdout


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("trace missing", "does not exist"),
        ("trace t --node 1 --node 7", "no node '7'"),
        ("trace t --why 1", "--node"),
        ("trace t --node 1 --why 99", "no round 99"),
        ("trace t --rounds 5", "takes A:B"),
        ("trace t --rounds 1:x", "takes A:B"),
        ("trace t --rounds 3:1", "end before they start"),
        ("trace t --rounds 50:", "after the trace's last round"),
        ("trace t --export t.xls", "must end in"),
        ("trace t --html nowhere/t.html", "no folder"),
        ("run mis-cd path:n=2 --trace t", "exists already"),
    ],
)
def test_bad_input_gets_one_message(command, cause):
    outcome = sleepradio(command)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    (line,) = outcome.stderr.splitlines()
    assert cause in line


def test_incomplete_trace_says_so_and_users_text_stays_text():
    text = "[bold]\x1b[2J"

    async def protocol(node, channel):
        node.note(text, stage=text)
        await channel.transmit(text)
        raise ValueError(text)

    with pytest.raises(sr.ProtocolError):
        sr.run(nx.Graph([(text, "b")]), protocol, trace="odd", message_bits=None)
    for more in ([], ["--node", text], ["--node", text, "--why", "0"], ["--node", text + "?"]):
        output = sleepradio("trace odd", *more).output
        assert "\x1b" not in output
        assert r"[bold]\x1b[2J" in output
        assert "incomplete" in output.lower() or "no node" in output


def test_two_outputs_are_checked_before_either_is_written(tmp_path):
    for outputs in ("--export t.csv --html ./t.csv", "--export t.csv --html t --overwrite"):
        assert sleepradio(f"trace t {outputs}").exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["t"]


def test_summary_names_the_radio_the_air_and_who_waited():
    async def protocol(node, channel):
        await (channel.transmit() if node.input else channel.receive(10**400))
        await channel.receive()

    links = sr.Links(nx.DiGraph([(0, 1, {"pdr": 0})]))
    options = {"propagation": links, "model": "no-cd", "duplex": True}
    sr.run(nx.path_graph(2), protocol, inputs={0: True}, trace="quiet", **options)
    lines = words(sleepradio("trace quiet --rounds 0:" + "9" * 500).stdout)
    for line in ("radio propagation links, duplex", "air 1 garbled"):
        assert line in lines
    assert f"waiting 0 and 1, since rounds 1 to {10**400}" in lines
    assert any("1 clash (heard as silence)" in line for line in lines)


def test_help_groups_the_flags():
    text = sleepradio("trace --help").stdout
    assert text.index("Query") < text.index("--why") < text.index("Output") < text.index("--html")
    assert "<str>" not in text


def test_summary_tells_of_reports_outages_wakings_noise_and_joules():
    async def protocol(node, channel):
        node.report(node.woken_by is None)
        await channel.listen()
        await channel.transmit()
        await channel.sleep(99)

    faults = [
        sr.LateStart({1: None, 3: None}, wake=True),
        sr.Outage({0: range(4, 99)}),
        sr.Adversary(lambda graph, rng: lambda round, senders: [0] * (round == 0)),
    ]
    graph, radio = nx.Graph([(0, 1), (3, 3)]), sr.Radio.parse("cc2420-tsch")
    result = sr.run(graph, protocol, faults=faults, radio=radio, until="stable:5", trace="lives")
    joules = radio.use(result)[1].joules
    lines = words(sleepradio("trace lives --rounds :10").stdout)
    assert {
        "reports 2 by 2 nodes; standing at the end: 1 × False",
        "woken 1 node by a signal, the last in round 1; 3 still waited for a signal",
        "outages 1, of 1 node",
        "dead 0 went down",
    } <= set(lines)
    whole = " ".join(words(sleepradio("trace lives").stdout))
    assert "until the outputs had stopped changing" in whole
    assert "adversary jammed in 1 round, and its noise met 1 listen" in whole
    assert "by the frame at 250 kbit/s" in whole
    story = " ".join(words(sleepradio("trace lives --node 1").stdout))
    assert "node 1, reported False in round 2" in story
    assert f"cost {joules:.4g} J" in story
