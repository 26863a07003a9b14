import networkx as nx
import pytest
from scipy.stats import binomtest

import sleepradio as sr
from sleepradio.emulator.specs import parse_fault

ROUNDS = 20_000


def plausible(count, p, trials=ROUNDS):
    return binomtest(count, trials, p).pvalue > 1e-4


async def hub_sends(node, channel):
    if node.input:
        await channel.window(ROUNDS, transmit=range(ROUNDS))
        return None
    return frozenset(await channel.window(ROUNDS, listen=range(ROUNDS)))


def heard_by_leaves(*faults, seed=0):
    result = sr.run(nx.star_graph(2), hub_sends, inputs={0: True}, faults=faults, seed=seed)
    return result.nodes[1].output, result.nodes[2].output


@pytest.mark.parametrize("p", [0.01, 0.3, 0.75])
def test_loss_strikes_each_link_and_round_independently(p):
    first, second = heard_by_leaves(sr.Loss(p))
    assert plausible(len(first), 1 - p)
    assert plausible(len(first & second), (1 - p) ** 2)
    assert plausible(sum(r % 2 == 0 and r + 1 in first for r in first), (1 - p) ** 2, ROUNDS // 2)
    assert first != heard_by_leaves(sr.Loss(p), seed=1)[0]


def test_two_losses_are_independent_of_each_other():
    assert plausible(len(heard_by_leaves(sr.Loss(0.5), sr.Loss(0.5))[0]), 0.25)


def test_a_jammer_strikes_only_its_nodes_in_its_rounds():
    async def protocol(node, channel):
        return frozenset(await channel.window(2 * ROUNDS, listen=range(2 * ROUNDS)))

    result = sr.run(nx.path_graph(2), protocol, faults=[sr.Jammer([1], 0.2, range(5, ROUNDS + 5))])
    assert not result.nodes[0].output
    assert result.nodes[1].output <= set(range(5, ROUNDS + 5))
    assert plausible(len(result.nodes[1].output), 0.2)


@pytest.mark.parametrize(("together", "both"), [(False, 0.04), (True, 0.2)])
def test_a_jammer_tosses_a_coin_for_each_listener_or_one_for_all(together, both):
    async def protocol(node, channel):
        return frozenset(await channel.window(ROUNDS, listen=range(ROUNDS)))

    result = sr.run(nx.path_graph(2), protocol, faults=[sr.Jammer(p=0.2, together=together)])
    first, second = (node.output for node in result.nodes.values())
    assert plausible(len(first), 0.2)
    assert plausible(len(first & second), both)


def test_faults_never_draw_from_a_nodes_rng():
    async def protocol(node, channel):
        await (channel.transmit() if node.rng.random() < 0.5 else channel.listen())
        return node.rng.random()

    def outputs(*faults):
        result = sr.run(nx.cycle_graph(9), protocol, faults=faults)
        return [node.output for node in result.nodes.values()]

    assert outputs() == outputs(sr.Loss(0.5), sr.Jammer(p=0.5), sr.LateStart(rounds=range(3)))


def test_a_late_node_has_its_own_clock_and_results_have_the_runs(scheduler):
    async def protocol(node, channel):
        first = node.round
        await channel.sleep_until(4)
        return (first, node.round)

    result = sr.run(nx.path_graph(2), protocol, faults=[sr.LateStart({1: 10})], scheduler=scheduler)
    late = result.nodes[1]
    assert (late.output, late.started_at, late.decided_at, result.rounds) == ((0, 4), 10, 14, 14)


def test_a_random_crash_takes_its_share_within_its_rounds():
    async def protocol(node, channel):
        await channel.sleep(100)

    result = sr.run(nx.empty_graph(200), protocol, faults=["crash:share=0.25,rounds=10:14"])
    deaths = [node.died_at for node in result.nodes.values() if node.died_of == "crash"]
    assert len(deaths) == 50
    assert set(deaths) == {10, 11, 12, 13}


def test_a_battery_costs_nothing_to_emulate_through_long_sleeps():
    async def protocol(node, channel):
        while True:
            await channel.sleep(10**12)
            await channel.listen()

    node = sr.run(nx.empty_graph(1), protocol, faults=[sr.Battery(3)]).nodes[0]
    assert (node.awake, node.died_at, node.died_of) == (3, 3 * 10**12 + 3, "battery")


@pytest.mark.parametrize(
    "fault",
    [
        sr.Loss(0.1),
        sr.Battery(500),
        sr.Jammer(["a+b", "c,d"], 0.5, [3, 9, 27]),
        sr.Jammer(share=0.5, rounds=range(4, 9)),
        sr.Crash({"a@b": 3, "x=y z": 4}),
        sr.Crash(share=0.1, rounds=range(500)),
        sr.LateStart({"fe80::1": 2}),
        sr.LateStart({}),
        sr.LateStart({}, wake=True),
        sr.LateStart({"a": None, "b": 4}, wake=True),
        sr.LateStart(share=0.5, wake=True),
        sr.Jammer(p=0.5, together=True),
        sr.Outage({"a": range(3, 9), "b": [range(1, 1), range(5, 7)], "c": []}),
        sr.Outage(share=0.1, rounds=range(500), length=0),
    ],
    ids=str,
)
def test_a_faults_text_reads_back_as_the_same_fault(fault):
    assert parse_fault(str(fault)) == fault


@pytest.mark.parametrize(
    ("spec", "fault"),
    [
        ("Loss:p = 0.1", sr.Loss(0.1)),
        (" JAM : nodes = 3 + 17, rounds = : 9", sr.Jammer(["3", "17"], rounds=range(9))),
        ("Crash: a @ 100, B%20 @ 7", sr.Crash({"a": 100, "B ": 7})),
    ],
)
def test_a_faults_spec_ignores_spaces_and_the_case_of_its_kind(spec, fault):
    assert parse_fault(spec) == fault


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("rain:p=1", "unknown fault 'rain'"),
        ("loss", "no options. Write it like loss:p=0.1"),
        ("loss:p=1.5", "between 0 and 1, not 1.5"),
        ("loss:p=nan", "between 0 and 1, not nan"),
        ("loss:p=lots", "cannot read 'lots'"),
        ("loss:p=0.1,p=0.2", "given twice"),
        ("loss:q=0.1", "no setting 'q': choose from p"),
        ("crash:0@1,0@2", "0 is given twice"),
        ("battery:awake=-1", "at least 0, not -1"),
        ("crash:share=0.1", "a share and a range of rounds"),
        ("crash:0@-4", "at least 0, not -4"),
        ("crash:9@4", "names node '9', which is not in the graph"),
        ("late:rounds=5:5", "rounds are empty"),
        ("jam:nodes=0,share=0.5", "either nodes or share"),
        ("jam:nodes=0+9", "names node '9'"),
        ("jam:together=maybe", "cannot read 'maybe' for together"),
        ("crash:0@never", "cannot read 'never'"),
        ("outage:0@5", "cannot read '5'.*outage:3@100:250"),
        ("outage:0@9:5", "ends in round 5, before it starts"),
        ("outage:share=0.5,rounds=0:9", "rounds and length go together"),
        ("adversary:p=1", "names no function in a file"),
        ("adversary:missing.py:jam", "cannot read the function file missing.py"),
        ("late:wake=true", "a round for each node, or a share"),
    ],
)
def test_a_bad_fault_names_its_cause(spec, cause):
    with pytest.raises(sr.OptionError, match=cause):
        sr.run(nx.path_graph(3), sr.protocols.MisCD(), faults=[spec])


def test_a_pair_of_rounds_is_refused_as_ambiguous():
    with pytest.raises(sr.OptionError, match=r"write \[3, 9\] or range\(3, 9\)"):
        sr.Jammer([0], rounds=(3, 9))
