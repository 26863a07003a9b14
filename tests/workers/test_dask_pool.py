"""A real scheduler and two worker processes, all on 127.0.0.1."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import sleepradio as sr

distributed = pytest.importorskip("distributed")

# Dask's defaults look outwards. Should a later version ignore our options, this stops it first.
LAUNCH = """
import runpy, sys
def loopback_only(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        if arguments[1][0] != "127.0.0.1":
            raise SystemExit(f"{event} {arguments[1]}")
sys.addaudithook(loopback_only)
exec(sys.argv.pop(1))
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

PROTOCOL = """
import attrs, functools, time, sleepradio as sr
import lab_tools.timing

@attrs.frozen(slots=False)
class Mine:
    problem = "mis"
    depth: int = 1

    @functools.cached_property
    def delay(self):
        return lab_tools.timing.delay(self.depth)

    async def __call__(self, node, channel):
        await channel.sleep(self.delay)
        return await sr.protocols.MisCD()(node, channel)

def size(graph, result):
    return {"size": sum(node.output is True for node in result.nodes.values())}
sizing = sr.Problem(check=sr.check_mis, metrics=size)
"""
HELPER = """
import functools
@functools.cache
def delay(depth):
    return 2 + delay(depth - 1) if depth else 0
"""
ADVERSARY = """
from lab_tools.timing import delay
def early(graph, rng):
    return lambda round, senders: round < delay(2) and rng.random() < 0.5
"""
WITHOUT_SLEEPRADIO = "sys.modules['sleepradio'] = None"


@pytest.fixture
def cluster(tmp_path_factory, monkeypatch):
    """The scheduler's address, and a function that starts a worker after a line of Python. They
    run in a folder of their own."""
    monkeypatch.setattr(
        distributed.utils, "_get_ip", lambda *a, **k: pytest.fail("looked outwards")
    )
    home = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(module, first, *arguments):
            command = [sys.executable, "-c", LAUNCH, first, f"distributed.cli.{module}", *LOOPBACK]
            log = stack.enter_context((home / "log").open("a"))
            process = subprocess.Popen([*command, *arguments], cwd=home, stdout=log, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        def address():
            try:
                return json.loads((home / "scheduler.json").read_text())["address"]
            except (OSError, ValueError):
                return None

        def worker(first=""):
            alone = ["--no-nanny", "--nthreads", "1", "--local-directory", str(home)]
            return start("dask_worker", first, address(), *alone)

        scheduler = start("dask_scheduler", "", "--port", "0", "--scheduler-file", "scheduler.json")
        while not address():
            assert scheduler.poll() is None, (home / "log").read_text()
            time.sleep(0.05)
        yield address(), worker


def test_a_cluster_gives_identical_rows_without_the_users_files_though_a_worker_dies(
    quick, folder, cluster
):
    address, start_worker = cluster
    workers = [start_worker(), start_worker()]
    (folder / "lab_tools").mkdir()
    (folder / "lab_tools" / "timing.py").write_text(HELPER)
    (folder / "mine.py").write_text(PROTOCOL)
    (folder / "enemy.py").write_text(ADVERSARY)
    (folder / "net.txt").write_text("a b\nb c\nc a\nc d\n")
    grid = {
        "protocols": ["mis-cd", "mine.py:Mine"],
        "topologies": ["net.txt", "gnp:n=12,p=0.3"],
        "parameters": {"depth": [1, 2]},
        "faults": ["loss:p=0.2", "adversary:enemy.py:early"],
        "check": "mine.py:sizing",
        "seeds": 25,
    }
    killed_at = []

    def kill_one(now):
        assert any(worker.poll() is None for worker in workers)
        if not killed_at and now.done >= 10:
            killed_at.append((now.done, now.workers))
            workers[0].kill()

    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        remote = quick(**grid, jobs=None, dask=address, progress=kill_one)
        assert list(remote) == list(quick(**grid, store="local.sqlite"))
        assert all(row.metrics and row.command and not row.error for row in remote)
        assert any(row.metrics["jammed_rounds"] for row in remote)
        assert killed_at[0][0] < len(remote) / 2
        assert killed_at[0][1] == 2
        assert workers[0].poll() is not None

        assert quick(seeds=3, jobs=None, dask=client).executed == 3
        assert client.status == "running"

        log = folder / "starts"

        async def outlasts_a_heartbeat(node, channel):
            with log.open("a") as file:
                file.write("!")
            time.sleep(1.2)

        quick(outlasts_a_heartbeat, "path:n=1", seeds=1, jobs=None, dask=client, audit=False)
        assert log.read_text() == "!"  # the worker's own draws raised no doubt


def test_a_worker_that_cannot_do_the_work_is_named_though_it_joins_late(quick, cluster):
    address, start_worker = cluster
    started = []

    def join(now):
        assert not now.workers
        if not started:
            started.append(start_worker(WITHOUT_SLEEPRADIO))

    with pytest.raises(sr.OptionError, match=r"worker tcp://127.0.0.1:\d+ has no sleepradio"):
        quick(jobs=None, dask=address, progress=join)
    assert started[0].poll() is None

    with distributed.Client(address, set_as_default=False) as client:
        lie = "import sys, dask; del sys.modules['sleepradio']; dask.__version__ = '2024.1.0'"
        client.run(exec, lie, {})
        with pytest.raises(sr.OptionError, match=r"worker .* has dask 2024.1.0, but here it is"):
            quick(jobs=None, dask=client)
        client.run_on_scheduler(exec, f"import sys; {WITHOUT_SLEEPRADIO}", {})
        with pytest.raises(sr.OptionError, match="scheduler has no sleepradio"):
            quick(jobs=None, dask=client)
