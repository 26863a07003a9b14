"""Each rule of mis-beacon in docs/evidence/beacon.md, on the smallest graph that shows it."""

from itertools import pairwise

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.protocols import MisBeacon, ParameterError
from sleepradio.protocols.mis_beacon import STATES, _Beacon

FOREVER = 2**63 - 1
PAIR = nx.path_graph(2)


def run(graph, protocol=MisBeacon(), rounds=None, **options):  # noqa: B008
    end = {"until": "done", "max_rounds": rounds} if rounds else {}
    return sr.run(graph, protocol, scheduler="direct", **end, **options)


def members(result):
    return {label for label, node in result.nodes.items() if node.output and node.died_at is None}


def meeting(size, round):
    """Links for nodes that are alone, and so all members, until that round."""
    links = nx.complete_graph(size)
    nx.set_edge_attributes(links, [range(round, FOREVER)], "up")
    return sr.Links(links)


@pytest.mark.parametrize("spec", ["path:n=1", "star:n=12", "clique:n=12", "udg:n=24,degree=6"])
def test_it_stops_by_itself_with_a_valid_mis_after_late_starts_losses_and_crashes(spec):
    graph = sr.load_topology(spec)
    faults = ["late:share=1,rounds=0:300", "loss:p=0.1", "crash:share=0.2,rounds=2000:2001"]
    result = run(graph, MisBeacon(period=16), faults=faults)
    assert result.stopped == "stable"
    assert sr.check_mis(graph, result).problems == ()


@pytest.mark.parametrize("period", [8, 9, 32, 1000])
def test_gaps_lie_within_half_a_period_of_their_mean(period):
    beacons = [_Beacon(0, 0, 0, STATES - 1)]
    for _ in range(5000):
        beacons.append(beacons[-1].next(period))
    gaps = [later.round - earlier.round for earlier, later in pairwise(beacons)]
    assert period / 2 <= min(gaps) <= max(gaps) <= 3 * period / 2
    assert sum(gaps) / len(gaps) == pytest.approx(period, rel=0.02)


@pytest.mark.parametrize("period", [8, 32, 200])
def test_a_dead_leader_is_replaced_in_bounded_time_and_before_the_run_stops(period):
    crash = 50 * period
    faults = [sr.LateStart({1: 20 * period}), sr.Crash({0: crash})]
    result = run(PAIR, MisBeacon(period=period), faults=faults)
    (_, waiting), (joined, output) = result.nodes[1].history
    assert (waiting, output, result.stopped) == (False, True, "stable")
    assert crash + 20 * period < joined <= crash + (24 + 8.5 + 4) * period


@pytest.mark.parametrize("seed", range(10))
def test_of_two_members_that_meet_exactly_one_leaves_before_the_run_stops(seed):
    result = run(PAIR, MisBeacon(period=16), propagation=meeting(2, 500), seed=seed)
    assert sorted(len(node.history) for node in result.nodes.values()) == [2, 3]
    assert len(members(result)) == 1


def test_a_newcomer_follows_a_member_and_does_not_displace_it():
    result = run(nx.star_graph(5), faults=[sr.LateStart(dict.fromkeys(range(1, 6), 1000))])
    assert members(result) == {0}
    assert sum(len(node.history) for node in result.nodes.values()) == 7


def test_when_steady_a_follower_wakes_once_a_period_and_a_member_twice():
    late = [sr.LateStart({1: 1000})]
    before, after = (run(PAIR, rounds=end, faults=late).nodes for end in (2000, 34_000))
    spent = [after[v].awake - before[v].awake for v in PAIR]
    assert spent == pytest.approx([2000, 1000], rel=0.03)


def test_a_link_that_barely_works_is_not_followed():
    air = sr.Links(nx.Graph([(0, 1, {"pdr": 0.1})]))
    assert members(run(nx.empty_graph(2), rounds=10_000, propagation=air)) == {0, 1}


def test_a_one_way_triangle_settles_only_because_members_turn_stubborn():
    graph, air = nx.empty_graph(3), sr.Links(nx.cycle_graph(3, nx.DiGraph))

    def last_change(**constants):
        result = run(graph, MisBeacon(period=8, **constants), 15_000, propagation=air)
        return max(node.history[-1][0] for node in result.nodes.values())

    assert last_change() < 10_000 < last_change(stubborn_after=10**9)


def test_a_crowd_of_members_thins_out_only_because_it_skips_the_link_test():
    def left(**constants):
        protocol = MisBeacon(period=8, **constants)
        return len(
            members(run(nx.complete_graph(32), protocol, 2500, propagation=meeting(32, 200)))
        )

    assert left() == 1
    assert left(crowd=10**9) > 25


def test_a_beacon_fits_32_bits_and_a_lower_limit_is_refused():
    assert len(members(run(nx.path_graph(3), n="exact", rounds=2000))) in (1, 2)
    with pytest.raises(sr.ProtocolError, match=r"over the limit of 16.*message_bits"):
        run(PAIR, n="exact")


def test_it_works_where_collisions_are_heard_but_refuses_beeps():
    graph = nx.complete_graph(12)
    assert len(members(run(graph, MisBeacon(period=8), model="cd"))) == 1
    with pytest.raises(sr.ProtocolError, match="use the model no-cd or cd"):
        run(graph, model="beep")


def test_a_period_too_short_for_beacons_to_miss_each_other_is_refused():
    with pytest.raises(ParameterError, match="at least 8"):
        MisBeacon(period=2)


def test_it_cannot_elect_the_heads_of_a_one_shot_clustering():
    with pytest.raises(ParameterError, match="an MIS protocol"):
        sr.protocols.get("cluster", mis="mis-beacon")
