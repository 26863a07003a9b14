"""Each claim is consistent for the paper's protocol, and contradicted by a broken one."""

import json
from fractions import Fraction
from itertools import product
from math import prod

import attrs
import pytest

import sleepradio as sr
from sleepradio.claims import probes, scales
from sleepradio.claims.catalogue import CLAIMS
from sleepradio.claims.findings import measure_claims
from sleepradio.claims.paper import backoff, cd, low_degree, lower_bound, no_cd, phase
from sleepradio.claims.paper.unknown_degree import UnknownDegreeCost
from sleepradio.claims.report import write_report
from sleepradio.emulator.recorder import Recorder
from sleepradio.protocols import Backoff, MisCD, MisDavies, MisNoCD, MisNoCDBackoff
from sleepradio.sweeps.plan.topologies import Generated
from sleepradio.workers.local_pools import ThisProcess

TINY = scales.Scale(
    name="tiny",
    lower_bound={16: 8},
    cd={64: 5, 512: 4},
    cd_families={16: 3},
    beep={16: 2},
    phases={64: 10},
    backoff_degrees=(4,),
    backoff_trials=100,
    no_cd_decided={64: 5, 256: 4},
    no_cd_done={64: 3, 256: 3},
    no_cd_baselines={64: 2},
    no_cd_families={16: 2},
    degree_nodes=64,
    degree_decided={30: 2, 62: 2},
    degree_done={30: 4, 62: 4},
    degree_baselines={30: 2},
    competitions=4,
    low_degree_families={8: 5},
    low_degree_rounds={16: 4, 64: 3},
    unknown_degree={8: 4},
)
# Algorithm 2's 1,062 phases and the Davies baseline are too slow for a test.
SHORT = MisNoCD(phase_factor=3)
BASELINES = {"over backoffs": MisNoCDBackoff()}


@pytest.fixture(scope="module")
def measure(tmp_path_factory):
    store = tmp_path_factory.mktemp("claims") / "runs.sqlite"
    return lambda claim: measure_claims([claim], TINY, store, ThisProcess)[0]


def cheats(budget, strategy):
    async def protocol(node, channel):
        index = node._station.index  # which no real device could know
        return index % 2 == 0 or index >= 8

    return protocol


async def always_joins(node, channel):
    await channel.transmit()
    return True


async def deaf_to_beeps(node, channel):
    if node.rng.random() < 0.5:
        await channel.transmit()
        return True
    return (await channel.listen()).message is None


async def dawdles(node, channel):
    node.note("phase", phase=1)
    await channel.sleep()
    node.note("phase", phase=2)
    return False


@attrs.frozen
class Idles:
    """Listens, or sleeps, for (log n)^power · (log Δ)^degree_power rounds."""

    power: int
    degree_power: int = 0
    awake: bool = True

    async def __call__(self, node, channel):
        rounds = sr.log2(node.n) ** self.power * sr.log2(node.max_degree) ** self.degree_power
        await channel.window(rounds, listen=range(rounds if self.awake else 0))
        return True


class SendsLikeDecay(Backoff):
    send = Backoff.send_decay


class NeverStopsListening(Backoff):
    def receive(self, channel, degree_estimate=None):
        return channel.window(self.rounds + 1, listen=range(self.rounds + 1))


class AlwaysInTheFirstSlot(Backoff):
    def send(self, node, channel):
        return channel.window(self.rounds, range(0, self.rounds, self.slots))


ONE_ITERATION = MisNoCD(backoff_factor=0.01, phase_factor=1)


@pytest.mark.parametrize(
    "claim",
    [
        lower_bound.LowerBound(cheats, strategies=("coin",)),
        cd.CdCorrect(MisCD(rank_factor=0.3)),
        cd.CdEnergy(Idles(2)),
        cd.CdRounds(Idles(3, awake=False)),
        cd.CdEdgeHalving(dawdles),
        cd.CdBeep(deaf_to_beeps),
        backoff.BackoffCost(SendsLikeDecay),
        backoff.BackoffCost(NeverStopsListening),
        backoff.BackoffSuccess(AlwaysInTheFirstSlot),
        low_degree.LowDegreeCorrect(MisDavies(marking_factor=0.3)),
        low_degree.LowDegreeCorrect(MisDavies(backoff_factor=0.3)),
        low_degree.LowDegreeRounds(Idles(3, 1, awake=False)),
        phase.CommittedSameBit(ONE_ITERATION),
        phase.CommittedDegree(ONE_ITERATION),
        phase.WinnersIndependent(MisNoCD(rank_factor=0.3)),
        phase.CommittedDecide(MisNoCD(marking_factor=0.01)),
        phase.NoCdEdgeDecay(dawdles),
        phase.LocalMaximumWinsQuiet(MisNoCD()),
        no_cd.NoCdCorrect(always_joins),
        no_cd.NoCdEnergy(Idles(4), {}),
        no_cd.NoCdEnergy(Idles(2, degree_power=1), {}),
        no_cd.NoCdRounds(Idles(4, 1, awake=False), {}),
        no_cd.NoCdRounds(Idles(3, 2, awake=False), {}),
        UnknownDegreeCost(always_joins, always_joins),
    ],
    ids=lambda claim: claim.id,
)
def test_a_broken_protocol_is_contradicted(measure, claim):
    assert measure(claim).verdict == "contradicted"


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_the_paper_holds_but_for_two_lemmas_as_printed(measure, claim):
    if claim.id in ("no-cd-energy", "no-cd-rounds"):
        claim = attrs.evolve(claim, protocol=SHORT, baselines=BASELINES)
    finding = measure(claim)
    json.dumps(finding.to_dict(), allow_nan=False)
    if claim.id in ("backoff-as-printed", "local-maximum-wins"):
        assert finding.verdict == "contradicted"
    else:  # at this scale, growth is too noisy to be resolved
        assert finding.verdict != "contradicted"
        assert all(c.verdict == "consistent" for c in finding.comparisons if c.kind != "growth")


def contradicted(finding):
    return [c.label for c in finding.comparisons if c.verdict == "contradicted"]


def test_committed_nodes_that_listen_to_all_slots_contradict_the_energy_bound(measure):
    ablated = measure(no_cd.NoCdEnergy(attrs.evolve(SHORT, degree_factor=10_000), {}))
    assert contradicted(ablated) == ["committed nodes' competition: growth in log Δ"]
    assert measure(no_cd.NoCdEnergy(SHORT, {})).comparisons[-1].confirmed


def test_a_lone_nodes_competition_costs_what_its_rank_says():
    protocol, iterations, bounds = MisNoCD(), 26 * 10, {"n": 1024, "max_degree": 512}
    ranks = []

    class Ranks(Recorder):
        def noted(self, node, round, text, fields):
            ranks.extend([fields["rank"]] if "rank" in fields else [])

    source = Generated("path:n=1")
    sr.run(source.graph(0), protocol, until="decided", trace=Ranks(), **bounds)
    (rank,) = ranks
    slots = rank.count("1") + 9 + 6 * (rank.count("0") - 1)  # log Δ once, and then log (κ log n)
    assert probes.competitions(protocol, source, 0, **bounds)["energy"] == slots * iterations


@pytest.mark.parametrize(
    ("protocol", "too_much"),
    [
        (Idles(2, awake=False), set()),
        (Idles(4, awake=False), {"rounds"}),
        (Idles(4), {"energy", "rounds"}),
    ],
)
def test_guessing_the_degree_is_held_to_a_factor_on_each_cost(measure, protocol, too_much):
    labels = contradicted(measure(UnknownDegreeCost(protocol, knowing=Idles(2))))
    assert {label.split()[-1] for label in labels if "factor" in label} == too_much


@pytest.mark.parametrize(
    ("claim", "words", "wholly"),
    [
        (cd.CdBeep(), "runs that differ", True),
        (backoff.BackoffCost(), "another cost", True),
        (backoff.BackoffSuccess(), "false alarms", False),
        (cd.CdRounds(), "share of runs above", False),
        (no_cd.NoCdRounds(SHORT, BASELINES), "to the end", False),
    ],
    ids=lambda value: getattr(value, "id", ""),
)
def test_what_holds_by_construction_is_labelled_and_never_confirmed(measure, claim, words, wholly):
    found = measure(claim).to_dict()
    assert found["by_construction"] == wholly
    for comparison in found["comparisons"]:
        assert comparison["by_construction"] == (words in comparison["label"])
        assert not (comparison["by_construction"] and comparison["confirmed"])


@pytest.mark.parametrize(
    "kind",
    [
        *(cd.CdEdgeHalving, phase.CommittedSameBit, phase.CommittedDegree),
        *(phase.CommittedDecide, phase.LocalMaximumWins),
    ],
)
def test_runs_with_nothing_to_measure_are_inconclusive(measure, kind):
    assert measure(kind(always_joins)).verdict == "inconclusive"


def test_a_strategy_that_overspends_is_held_to_the_bound_for_what_it_spent(measure):
    claim = lower_bound.LowerBound(lambda budget, strategy: MisCD(), strategies=("coin",))
    assert measure(claim).verdict == "consistent"


def test_a_baseline_that_wins_is_named(measure):
    claim = no_cd.NoCdEnergy(Idles(2), {"Thrift": Idles(1), "Waste": Idles(3)})
    thrift, waste, *_ = measure(claim).reading.notes
    assert thrift.startswith("Thrift spends less than Algorithm 2 run to the end at 2 of 2 points.")
    assert "at 0 of 2 points" in waste


def test_a_claim_whose_runs_raise_is_reported_as_not_measured(measure, tmp_path):
    async def raises(node, channel):
        raise ValueError("\n# <b>")

    finding = measure(cd.CdBeep(raises))
    assert (finding.verdict, finding.errors) == ("inconclusive", 16)
    assert "\n# <b>" not in write_report([finding], TINY, tmp_path).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("senders", "slots", "listened"), [(2, 1, 1), (3, 2, 2), (5, 3, 3), (4, 4, 2)]
)
def test_the_exact_success_is_the_sum_over_all_choices_of_slots(senders, slots, listened):
    chance = [Fraction(1, 2 ** min(slot + 1, slots - 1)) for slot in range(slots)]
    total = sum(
        prod(chance[slot] for slot in choice)
        for choice in product(range(slots), repeat=senders)
        if any(choice.count(slot) == 1 for slot in range(listened))
    )
    assert backoff.exact_success(senders, slots, listened) == pytest.approx(total)


def test_the_residual_graph_of_a_phase_is_what_a_stopped_run_leaves_undecided():
    source, weak = Generated("gnp:n=64,p=0.1"), MisCD(rank_factor=1)
    edges = probes.cd_phases(weak, source, 3)["edges"]
    assert len(edges) > 2
    for phases, count in enumerate(edges):
        nodes = sr.run(source.graph(3), weak, seed=3, max_rounds=7 * phases).nodes
        left = [label for label, node in nodes.items() if node.output is None]
        assert source.graph(3).subgraph(left).size() == count


def test_a_clique_has_one_local_maximum_a_phase_and_all_its_edges_contested():
    quiet = MisNoCD(quiet_when_beaten=True)
    counts = probes.no_cd_phases(quiet, Generated("clique:n=10"), 0)
    assert (counts["maxima"], counts["winners"], counts["contested_edges"]) == (1, 1, 45)
    assert counts["edges"] == [45, 0]
