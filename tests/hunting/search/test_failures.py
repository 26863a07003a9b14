"""Finding failures, shrinking them, and saying how often they happen."""

import itertools
import random

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.base.errors import ReproducibilityWarning
from sleepradio.hunting import one_run
from sleepradio.hunting.search import estimates
from sleepradio.hunting.search.tally import RunCounts


async def coin(node, channel):
    return node.rng.random()


def fails(chance, where=lambda graph: True):
    """A check for ``coin``."""
    return lambda graph, result: not (result.nodes[0].output < chance and where(graph))


def test_the_printed_backoff_fails_on_three_nodes_in_a_row(quick):
    found = quick("mis-no-cd", constants="tight", parameters={"min_slots": 1}, runs=1000)
    assert nx.is_isomorphic(found.graph, nx.path_graph(3))
    protocol = sr.protocols.get("mis-no-cd", "tight", min_slots=1)
    assert sr.solve(found.graph, protocol, seed=found.seed).check.problems == found.problems
    assert "It decided True as that round began." in found.why


@pytest.mark.parametrize(
    ("protocol", "bug", "smallest"),
    [
        ("census", {"table": 6}, nx.star_graph(7)),
        ("flood", {"hops": 6}, nx.path_graph(8)),
        pytest.param("odd_cycles", {"depth": 4}, nx.lollipop_graph(3, 3), marks=pytest.mark.slow),
        ("rash", {"chance": 0.3}, nx.path_graph(2)),
    ],
)
def test_a_planted_bug_is_shrunk_to_its_smallest_graph(quick, protocol, bug, smallest):
    found = quick(f"planted.py:{protocol}", parameters=bug, max_nodes=9, runs=200, n="exact")
    assert nx.is_isomorphic(found.graph, smallest)
    assert found.shrink_seeds >= 12


@pytest.mark.parametrize("protocol", ["census", "flood", "odd_cycles", "rash"])
def test_a_correct_protocol_is_not_accused_and_the_report_claims_no_proof(quick, protocol):
    found = quick(f"planted.py:{protocol}", runs=60)
    assert not found
    assert found.graph is found.seed is None
    assert "That is no proof" in str(found)
    assert "60 runs" in str(found)
    assert "a run of over 10,000 rounds" in str(found)
    found.assert_no_failure()


def test_a_graph_that_fails_on_few_seeds_still_loses_all_it_can(quick):
    rare = fails(0.15, lambda graph: max(degree for _, degree in graph.degree) >= 3)
    found = quick(coin, check=rare, min_nodes=4, max_nodes=6, runs=60)
    assert nx.is_isomorphic(found.graph, nx.star_graph(3))


def test_the_rate_comes_from_seeds_that_nothing_else_used(quick, folder):
    def logged(graph, result):
        with (folder / "seeds").open("a") as log:
            print(result.seed, file=log)
        return fails(0.3)(graph, result)

    found = quick(coin, check=logged)
    *seeds, replayed = map(int, (folder / "seeds").read_text().split())
    count = found.failure_rate.count
    before, measured = set(seeds[:-count]), set(seeds[-count:])
    assert replayed == found.seed
    assert len(measured) == count
    assert not before & measured
    hits = sum(sr.run(found.graph, coin, seed=seed).nodes[0].output < 0.3 for seed in measured)
    assert found.failure_rate.value == hits / count


@pytest.mark.slow
def test_a_rate_below_the_tolerated_one_is_reported_but_not_as_found(quick):
    found = quick(coin, check=fails(0.1), tolerate=0.3, runs=300, max_nodes=2)
    assert not found
    assert found.effort.failed_runs > 20
    assert found.failure_rate.low < 0.1 < found.failure_rate.high < 0.3
    assert "nodes" not in found.to_dict()
    assert found.to_dict()["worst"]["nodes"] == found.nodes


def test_shrinking_keeps_the_rate_above_the_tolerated_one(quick):
    def check(graph, result):
        return fails(0.05 if nx.is_bipartite(graph) else 0.7)(graph, result)

    found = quick(coin, check=check, tolerate=0.3, min_nodes=2, runs=600)
    assert found
    assert nx.is_isomorphic(found.graph, nx.cycle_graph(3))
    assert found.failure_rate.low > 0.3


def test_a_failure_that_comes_only_once_is_still_reported_with_its_seed(quick):
    found = quick(coin, check=lambda graph, result: result.seed != 60, runs=100, max_nodes=3)
    assert (found.seed, found.nodes, found.failure_rate.value) == (60, 1, 0)
    assert "--tolerate" in str(found)


@pytest.mark.parametrize("ending", [ZeroDivisionError("oops"), SystemExit(0), OSError("oops")])
def test_an_exception_is_a_failure_even_without_a_check(quick, ending):
    async def fragile(node, channel):
        await channel.sleep(3)
        if node.max_degree > 1:
            raise ending

    found = quick(fragile)
    assert (found.kind, found.nodes, len(found.edges)) == ("raised", 3, 2)
    assert found.problems[0].startswith("node 0, round 3: ")
    assert "(test_failures.py, line " in found.problems[0]
    assert found.why[0].startswith("In round 2, node 0 slept")


def test_a_run_that_does_not_end_is_a_failure(quick):
    async def stubborn(node, channel):
        while node.max_degree > 1:
            await channel.window(400, listen=[0])
            if node.round > 1000:
                return

    found = quick(stubborn, max_rounds=1000)
    assert (found.kind, found.nodes) == ("endless", 3)
    assert found.problems == ("the run did not end within 1,000 rounds",)
    assert "max_rounds=1000" in found.command
    assert not quick(stubborn, max_rounds=1200, runs=40)


def test_a_run_that_would_never_end_is_stopped_without_a_given_limit(quick, monkeypatch):
    monkeypatch.setattr(estimates, "_ENDLESS_FAILURES", 1)

    async def sleepless(node, channel):
        while True:
            await channel.listen()

    found = quick(sleepless, max_nodes=1, runs=1)
    assert found.problems == ("the run did not end within 10,000 rounds",)


def test_a_long_sleep_is_not_taken_for_a_run_without_end(quick):
    async def patient(node, channel):
        await channel.sleep(node.max_degree * 10**9)

    found = quick(patient, runs=40)
    assert not found
    assert found.effort.max_rounds == 10**11
    assert "there is no check" in str(found)


def test_falling_quiet_is_a_failure_only_if_no_check_says_otherwise(quick):
    async def waiter(node, channel):
        await channel.receive()

    assert quick(waiter).problems == ("node 0 waits for ever, undecided",)
    assert not quick(waiter, check=lambda graph, result: True, runs=30, max_rounds=50)


def test_a_loop_without_an_await_ends_the_hunt_with_its_place(quick, monkeypatch):
    async def spinner(node, channel):
        for _ in itertools.repeat(None):
            pass

    monkeypatch.setattr(one_run, "STUCK_SECONDS", 0.2)
    with pytest.raises(sr.ProtocolError, match=r"test_failures.py, line \d+,.* seed 0 on graph:"):
        quick(spinner)


def test_a_check_that_raises_is_blamed_and_not_the_protocol(quick):
    with pytest.raises(sr.ProblemError, match=r"raised.*seed \d+ on graph:n=1\. If it is not"):
        quick(coin, check=lambda graph, result: not graph[1])


def test_a_protocol_that_uses_trio_is_hunted_too(quick):
    async def polite(node, channel):
        import trio

        await trio.lowlevel.checkpoint()
        return True

    found = quick(polite, check="mis", runs=50)
    assert (found.kind, found.edges) == ("invalid", [(0, 1)])


def test_draws_that_no_seed_repeats_are_warned_of(quick):
    async def careless(node, channel):
        return random.random()

    with pytest.warns(ReproducibilityWarning, match="global generator"):
        quick(careless, runs=5)


def test_a_seed_that_does_not_fail_again_is_owned_up_to(quick, folder):
    def once(graph, result):
        first = not (folder / "seen").exists()
        (folder / "seen").touch()
        return not first

    assert "did not fail again" in str(quick(coin, check=once, runs=5, max_rounds=9))


def test_a_rate_at_the_tolerated_one_is_seldom_convicted_however_often_it_is_tested():
    rng, accused = random.Random(0), 0
    for _ in range(300):
        judge = estimates.Judge(None, 0.2)
        counts = (sum(rng.random() < 0.2 for _ in range(100)) for _ in range(10))
        accused += any(judge.convicts(RunCounts(runs=100, failures=count)) for count in counts)
    assert accused <= 0.02 * 300
    assert estimates.Judge(None, 0.2).convicts(RunCounts(runs=100, failures=35))


def test_the_failure_message_of_a_test_shows_the_graph_and_the_seed(quick):
    found = quick(coin, check=fails(0.5, lambda graph: graph.size() > 0), min_nodes=3)
    with pytest.raises(AssertionError) as failure:
        found.assert_no_failure()
    for message in (str(failure.value), repr(found)):
        assert "graph:n=3,edges=" in message
        assert f"seed {found.seed}" in message


def test_the_answer_is_the_same_on_any_number_of_workers(quick):
    options = {"parameters": {"table": 1, "chance": 0.5}, "seed": 7, "n": "exact"}
    here, on_two = (quick("planted.py:census", jobs=jobs, **options) for jobs in (0, 2))
    assert here.to_dict() == on_two.to_dict()
    assert quick("planted.py:census", **options | {"seed": 8}).seed != here.seed


@pytest.mark.parametrize("stage", ["searching", "shrinking", "measuring"])
def test_ctrl_c_is_raised_with_the_best_so_far(quick, stage):
    def interrupt(now):
        if str(now).startswith(stage) and now.done:
            raise KeyboardInterrupt

    check = fails(1, lambda graph: len(graph) > 3)
    with pytest.raises(KeyboardInterrupt) as interrupted:
        quick(coin, check=check, progress=interrupt)
    so_far = interrupted.value.hunt
    assert so_far.interrupted
    assert so_far.found == (stage != "searching")
    assert so_far.failure_rate is None
    assert str(so_far).startswith("Interrupted")
    if so_far:
        assert not sr.solve(so_far.graph, coin, check=check, seed=so_far.seed)
