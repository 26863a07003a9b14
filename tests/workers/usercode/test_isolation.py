"""Randomness and state outside ``node.rng``, and the audit."""

import random
import threading
from contextvars import ContextVar
from functools import partial

import numpy as np
import pytest
import trio

import sleepradio as sr
from sleepradio.sweeps import open_sweep
from sleepradio.workers.task import Task
from sleepradio.workers.usercode.fingerprint import fingerprint

TOSSES = """
{top}
async def p(node, channel):
    {inside}
    for _ in range(4):
        if {draw} < 0.5:
            await channel.transmit()
        elif await channel.listen():
            return False
    return True
"""
GLOBAL, SHARED = "global generator of .*node.rng", "Random or Generator .*node.rng"
changes_its_copy = pytest.mark.filterwarnings("ignore:.*you will never see")


@pytest.mark.parametrize(
    ("top", "inside", "draw", "words"),
    [
        ("from random import random", "", "random()", GLOBAL),
        ("from random import uniform, seed; seed(1)", "", "uniform(0, 1)", GLOBAL),
        ("from numpy.random import rand", "", "rand()", GLOBAL),
        ("", "import numpy", "numpy.random.random()", GLOBAL),
        ("import random; R = random.Random(1)", "", "R.random()", SHARED),
        ("import random; R = random.SystemRandom()", "", "R.random()", SHARED),
        ("import numpy; R = numpy.random.default_rng(1)", "", "R.random()", SHARED),
        ("import numpy; draw = numpy.random.RandomState(1).rand", "", "draw()", SHARED),
        ("", "import lab_dice", "lab_dice.R.random()", SHARED),
        ("", "import lab_cup", "lab_cup.Cup.R.random()", SHARED),
        ("", "import lab_hand", "lab_hand.throw()", SHARED),
        ("import numpy; R = numpy.random.default_rng(1)", "", "R.spawn(1)[0].random()", SHARED),
    ],
)
def test_another_generator_gives_fresh_draws_a_warning_and_no_command(
    quick, write, top, inside, draw, words
):
    write("lab_dice.py", "import random; R = random.Random(1)")
    write("lab_cup.py", "import random\nclass Cup: R = random.Random(1)")
    write("lab_hand.py", "import lab_dice\ndef throw(): return lab_dice.R.random()")
    write("m.py", TOSSES.format(top=top, inside=inside, draw=draw))
    with pytest.warns(sr.ReproducibilityWarning, match=words) as caught:
        rows = list(quick("m.py:p", "clique:n=4", seeds=20, audit=False))
    assert len(caught) == 1
    assert len({row.energy_total for row in rows}) > 2
    assert not any(row.command or row.error for row in rows)


def test_a_global_generator_fails_as_often_as_it_should_here_and_on_a_worker(quick, write):
    write("m.py", TOSSES.format(top="from random import random", inside="", draw="random()"))
    grid = {"protocols": "m.py:p", "topologies": "clique:n=4", "check": "mis", "seeds": 200}
    before = random.getstate(), np.random.get_state()[1].tolist()
    with pytest.warns(sr.ReproducibilityWarning):
        here, there, again = quick(**grid), quick(**grid, jobs=1, store=None), quick(**grid)
    rate = here.summary()[0].failure_rate
    assert rate.low < 1 - 4 * sum(k**3 for k in range(16)) / 16**4 < rate.high
    assert (list(here), again.executed) == (list(there), 0)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


def test_a_problem_that_draws_from_a_global_generator_is_found_too(quick):
    def source(graph, rng):
        return {random.choice(list(graph)): 1}

    with pytest.warns(sr.ReproducibilityWarning, match=GLOBAL):
        quick("broadcast", inputs=source)


def test_another_threads_draws_are_not_the_protocols():
    def call(seed, own):
        helper = threading.Thread(target=random.random)
        helper.start()
        helper.join()
        return {"number": random.randrange(9) if own else 0}

    def outcome(own):
        packed = Task("it", partial(call, own=own), range(1), (fingerprint(call),), True).packed()
        return trio.run(trio.to_thread.run_sync, packed.call, 0)

    assert ("drew" in outcome(own=False), "drew" in outcome(own=True)) == (False, True)


def test_a_generator_that_is_seeded_from_the_nodes_is_fine(quick, write, repeated):
    inside = "own = default_rng(node.rng.getrandbits(64))"
    top = "from numpy.random import default_rng; UNUSED = default_rng()"
    write("m.py", TOSSES.format(top=top, inside=inside, draw="own.random()"))
    for row in quick("m.py:p", "clique:n=4"):
        assert repeated(row)["energy"]["total"] == row.energy_total


@pytest.mark.parametrize(
    ("top", "holder"),
    [
        ("", "P"),
        ("", "self"),
        ("def f(): pass", "f"),
        ("import enum\nclass E(enum.Enum): A = 1", "E"),
        ("import lab_box", "lab_box"),
        ("import lab_box", "lab_box.Box"),
        ("", "__import__('lab_box')"),
    ],
)
@changes_its_copy
def test_no_state_passes_between_runs(quick, write, top, holder):
    write("lab_box.py", "class Box: pass")
    body = f"""
class P:
    def __init__(self, k=1):
        self.k = k
    async def __call__(self, node, channel):
        if not hasattr({holder}, "first"):
            {holder}.first = self.k
        await channel.sleep({holder}.first)
"""
    write("m.py", top + body)
    for jobs in (0, 1) if holder == "P" else (0,):
        rows = quick("m.py:P", parameters={"k": [1, 5]}, jobs=jobs, store=None)
        assert [row.rounds for row in rows] == [1, 1, 5, 5]


@changes_its_copy
def test_a_module_that_a_run_imports_is_new_each_time_though_the_caller_has_it(quick, write):
    write("lab_box.py", "seen = []")

    async def counts(node, channel):
        import lab_box

        lab_box.seen.append(1)
        await channel.sleep(len(lab_box.seen))

    assert [row.rounds for row in quick(counts, "path:n=1", seeds=3)] == [1, 1, 1]
    assert __import__("lab_box").seen == []


def test_a_library_outside_site_packages_is_imported_only_once(quick, write, folder):
    for name in ("lab_library", "lab_library-1.0.dist-info"):
        (folder / name).mkdir()
    write("lab_library/__init__.py", "with open('log', 'a') as log: log.write('!')")

    async def uses(node, channel):
        import lab_library  # noqa: F401

    quick(uses)
    assert (folder / "log").read_text() == "!"


def test_a_debugger_finds_the_file_of_a_copy(quick):
    async def where(node, channel):
        import inspect

        raise ValueError(inspect.currentframe().f_code.co_filename)

    assert all(row.error.endswith("test_isolation.py") for row in quick(where))


def test_what_cannot_be_copied_runs_in_this_process_with_a_warning(quick):
    lock = threading.Lock()

    async def locks(node, channel):
        lock.locked()

    with pytest.warns(sr.ReproducibilityWarning, match="state may pass between runs"):
        assert [row.error for row in quick(locks)] == [None, None]


@pytest.mark.parametrize(
    "output", ["next(COUNTER)", "random.Random().random()", "time.perf_counter_ns()"]
)
def test_the_audit_finds_what_depends_on_more_than_the_seed(quick, write, output):
    top = "import random, time; COUNTER = iter(range(10**6))"
    write("m.py", f"{top}\nasync def p(node, channel):\n return {output}")
    assert all(row.command for row in quick("m.py:p", audit=False, store=None))
    with pytest.warns(sr.ReproducibilityWarning, match="another order.* share state"):
        results = quick("m.py:p")
    assert (results.executed, len(results)) == (2, 2)
    assert not any(row.command for row in open_sweep("runs.sqlite"))


def test_the_audit_accepts_a_problem_that_follows_the_graphs_order(quick):
    class Opaque:
        pass

    async def echo(node, channel):
        await channel.sleep(node.input)
        return Opaque(), {"a", "b", node.input}

    def numbered(graph, rng):
        return {label: at for at, label in enumerate(graph)}

    assert quick(echo, inputs=numbered).executed == 2
    assert quick(echo, inputs=numbered).executed == 0


@pytest.mark.parametrize("body", ["await channel.sleep(rounds)", "return rounds"])
def test_resuming_redoes_a_combination_whose_run_has_changed(quick, write, monkeypatch, body):
    read = "rounds = int(os.getenv('LAB_ROUNDS'))"
    write("m.py", f"import os\nasync def p(node, channel):\n {read}\n {body}")

    def sweep(value, **options):
        monkeypatch.setenv("LAB_ROUNDS", value)
        return quick(["mis-cd", "m.py:p"], **options)

    assert [sweep("1").executed, sweep("1").executed] == [4, 0]
    assert sweep("2", audit=False).executed == 0
    redone = sweep("2")
    assert redone.executed == 2
    assert "no longer gave the same result" in str(redone)
    assert list(open_sweep("runs.sqlite")) == list(sweep("2", store=None))
    assert sweep("3").executed == 2
    history = open_sweep("runs.sqlite", history=True).summary()
    assert [bool(group.superseded) for group in history] == [False, True, True, False]


def test_built_in_protocols_are_not_audited(quick):
    quick()
    assert quick(jobs=None, dask="tcp://127.0.0.1:1").executed == 0


@pytest.mark.parametrize("error", [SystemExit(0), GeneratorExit(), BaseException(), MemoryError()])
def test_nothing_that_a_run_raises_ends_the_sweep(quick, error):
    async def raises(node, channel):
        if node.rng.random() < 0.5:
            raise error

    errors = [row.error for row in quick(raises, "path:n=1", seeds=8)]
    assert 0 < errors.count(None) < 8
    name = "exit" if isinstance(error, SystemExit) else type(error).__name__
    assert all(name in text for text in errors if text)


def test_only_the_users_own_interrupt_ends_the_sweep(quick):
    async def interrupts(node, channel):
        raise KeyboardInterrupt

    assert all("KeyboardInterrupt" in row.error for row in quick(interrupts, jobs=1))
    with pytest.raises(KeyboardInterrupt):
        quick(interrupts, store=None)


def test_a_protocol_runs_on_trio_only_if_it_needs_to(quick):
    async def tells(node, channel):
        import sys

        await channel.sleep(sys._getframe(1).f_code.co_filename.endswith("direct.py"))

    assert [row.rounds for row in quick(tells)] == [1, 1]


@changes_its_copy
def test_the_fall_back_to_trio_starts_afresh(quick):
    class Polite:
        starts = 0

        async def __call__(self, node, channel):
            variable = ContextVar("variable")
            Polite.starts += 1
            await channel.listen()
            variable.set(1)
            await channel.sleep(Polite.starts + node.rng.randrange(9))

    rows = list(quick(Polite(), seeds=3))
    for row in rows:
        Polite.starts = 0
        assert row.rounds == sr.solve("cycle:n=8", Polite(), seed=row.seed).result.rounds
