import ast
import os
import pickle
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import attrs
import networkx as nx
import pytest
from sweeps import released_sweeps as released

import sleepradio as sr
from sleepradio.sweeps import resuming
from sleepradio.sweeps.plan import one_run
from sleepradio.workers import task
from sleepradio.workers.store import open_store
from sleepradio.workers.usercode import ownership

RELEASES = ("0.1", "0.2")


def restore(release):
    released.write_files()
    with closing(sqlite3.connect("old.sqlite")) as store:
        store.executescript(Path(__file__).with_name(f"store_{release}.sql").read_text())


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))
    later = Path("old.sqlite").stat().st_mtime + 5
    os.utime(name, (later, later))


def numbers(results):
    return [attrs.evolve(row, command=None) for row in results]


@pytest.fixture
def small_samples(monkeypatch):
    """As with runs that take long."""
    monkeypatch.setattr(resuming, "_SAMPLE_SECONDS", 0)
    monkeypatch.setattr(resuming, "_ALL_SECONDS", 0)


@pytest.fixture
def other_source(monkeypatch):
    return lambda: monkeypatch.setattr(resuming, "own_sources", lambda: {"edited": "1"})


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_store_resumes_with_only_the_new_seeds(release, small_samples):
    restore(release)
    for name in [*released.SWEEPS, *(["radio", "air"] if release == "0.2" else [])]:
        results = released.sweep(name, seeds=5)
        assert results.executed == len(results.summary()), name
        assert results.notes[0].startswith("Kept")
        assert numbers(results) == numbers(released.sweep(name, seeds=5, store=None))
        again = released.sweep(name, seeds=5)
        assert (again.executed, again.notes) == (0, [])
    assert not any(row.superseded for row in sr.open_sweep("old.sqlite", history=True))


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("slow", [False, True])
def test_an_edit_that_changes_one_run_is_not_missed(release, slow, request):
    if slow:
        request.getfixturevalue("small_samples")
    restore(release)
    with open_store("old.sqlite") as store:
        (key,) = [key for label, key, *_ in store.cells() if "patient" in label["protocol"]]
        costs = {run.seed: run.outcome["energy_total"] for run in store.finished(key)}
    seed = min([1, 2, 3], key=costs.get)  # which a small sample leaves out

    async def first_draw(node, channel):
        return node.rng.getstate()[1][1]

    draw = sr.run(nx.cycle_graph(6), first_draw, seed=seed).nodes[0].output
    edit("mine.py", "sleep(3)", f"sleep(900 if node.rng.getstate()[1][1] == {draw} else 3)")
    results = released.sweep("wrapped")
    assert [row.seed for row in results if row.rounds > 900] == [seed]
    assert results.executed == 4


@pytest.mark.parametrize("release", RELEASES)
def test_the_runs_on_an_edited_file_are_done_again(release):
    restore(release)
    edit("net.txt", "a e", "b e")
    assert released.sweep("file").executed == 4


@pytest.mark.parametrize("release", RELEASES)
def test_a_comment_in_a_users_file_keeps_released_runs_if_all_are_repeated(release):
    restore(release)
    edit("mine.py", "async def broken", "# a comment\nasync def broken")
    results = released.sweep("wrapped")
    assert results.executed == 0
    assert "4 of them were repeated" in results.notes[0]


def test_runs_that_only_a_sample_vouches_for_say_so(small_samples):
    restore("0.1")
    assert "can miss an edit" in released.sweep("wrapped").notes[0]
    assert "can miss an edit" not in released.sweep("built-in").notes[0]


@pytest.mark.filterwarnings("ignore:.*let the nodes jump")
def test_joules_that_ignored_the_topologys_clock_are_not_kept(small_samples):
    restore("0.2")
    old = [row for row in sr.open_sweep("old.sqlite") if row.topology == "walk.csv"]
    with pytest.warns(sr.PropagationWarning):
        results = released.sweep("clock")
    assert [r.joules_max for r in results] == pytest.approx([100 * r.joules_max for r in old])


@pytest.mark.filterwarnings("ignore:this network moves", "ignore:joules and seconds")
@pytest.mark.filterwarnings("ignore:.*let the nodes jump")
def test_a_sweeps_joules_are_those_of_its_command_on_either_clock(quick, repeated):
    released.write_files()
    own, joules = "transmit_ma=17.4,listen_ma=18.8,sleep_ma=0.020001", []
    for radio in ("cc2420", own, "cc2420:round_ms=1", f"{own},round_ms=1"):
        (row,) = quick(topologies="walk.csv", seeds=1, **released.MOVING | {"radio": radio})
        assert f"'joules': {row.joules_max}," in str(repeated(row))
        joules.append(row.joules_max)
    assert joules == pytest.approx([joules[0]] * 2 + [joules[0] / 100] * 2, rel=1e-3)


def test_a_sweep_that_was_pickled_still_finds_its_runs_once_they_are_adopted():
    restore("0.2")
    pickled = pickle.dumps(old := sr.open_sweep("old.sqlite"))
    rows = list(old)
    released.sweep("built-in")
    assert list(pickle.loads(pickled)) == rows


def test_an_edit_to_the_emulator_redoes_only_the_runs_that_it_changes(
    quick, monkeypatch, other_source
):
    def costlier(self, solution):
        found = real(self, solution)
        return found | {"energy_max": 999} if solution.result.seed == 2 and self.radio else found

    real = one_run.Measure._measurements
    quick(seeds=4)
    quick(seeds=4, radio="cc2420")
    other_source()
    monkeypatch.setattr(one_run.Measure, "_measurements", costlier)
    assert quick(seeds=4).executed == 0
    results = quick(seeds=4, radio="cc2420", audit=False)
    assert [row.seed for row in results if row.energy_max == 999] == [2]


def test_an_edit_to_a_built_in_redoes_its_runs_until_it_is_undone(
    quick, monkeypatch, small_samples
):
    quick(["mis-cd", "mis-budget"])
    real = ownership._code_digest
    monkeypatch.setattr(ownership, "_code_digest", lambda m: real(m) + "!" * m.endswith(".budget"))
    assert quick("mis-cd").executed == 0
    assert quick("mis-budget").executed == 2
    monkeypatch.setattr(ownership, "_code_digest", real)
    assert quick("mis-budget").executed == 0


def test_a_release_that_rewrites_a_built_in_keeps_its_runs(quick, monkeypatch, small_samples):
    quick()
    monkeypatch.setattr(ownership, "_code_digest", lambda module: "rewritten")
    monkeypatch.setattr(resuming, "__version__", "9.0")
    assert quick().executed == 0


def test_a_new_results_version_redoes_every_run(quick, monkeypatch, small_samples):
    restore("0.2")
    quick()
    monkeypatch.setattr(task, "RESULTS_VERSION", 2)
    assert quick().executed == 2
    assert released.sweep("file").executed == 4


def test_comments_imports_and_types_are_no_part_of_a_protocols_code():
    def code(text):
        return ownership._code(ast.parse(text))

    plain = "from a import b\ndef f(x: int):\n return b(x, 0)"
    dressed = (
        '"Doc."\nimport c\nfrom d import b\n# why\ndef f(x: T) -> T:\n "Doc."\n return b(x, 0)'
    )
    assert code(plain) == code(dressed)
    assert all(code(plain) != code(plain.replace("0", x)) for x in ("1", "None", "''", "x"))


def test_claims_do_not_reuse_the_runs_of_another_emulator(monkeypatch, other_source):
    from sleepradio.claims.findings import measure_claims
    from sleepradio.workers.local_pools import choose_pool

    class Probe:
        def experiments(self, scale):
            return {"only": task.Task("probe", lambda seed: {"cost": cost}, range(2), ())}

    monkeypatch.setattr(sys.modules[measure_claims.__module__], "_judge", lambda _, data: data)
    for cost in (1, 2):
        (data,) = measure_claims([Probe()], None, "claims.sqlite", choose_pool(0, None))
        assert data == {"only": [{"cost": cost}] * 2}
        other_source()
