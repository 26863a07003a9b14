import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import attrs
import psutil
import pytest

import sleepradio as sr
from sleepradio.sweeps import open_sweep
from sleepradio.workers.task import Task, run_packed
from sleepradio.workers.usercode.fingerprint import fingerprint

# It has no `if __name__ == "__main__"`, and its runs wait while a file called "hold" exists.
SCRIPT = """
import os, time
import sleepradio as sr
from sleepradio.sweeps import sweep

async def mine(node, channel):
    if node.rng.random() < 0.01:
        open("held", "w").close()
        while os.path.exists("hold"):
            time.sleep(0.01)
    return await sr.protocols.MisCD()(node, channel)

print(sweep(mine, "path:n=4", seeds=60, store="runs.sqlite", jobs=JOBS, check="mis").executed)
"""

calls = []


async def counts_calls(node, channel):
    calls.append(1)
    await channel.sleep(len(calls))


async def fatal(node, channel):
    if node.rng.random() < 0.4:
        os._exit(1)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.filterwarnings("ignore:.*you will never see")
def test_workers_give_the_rows_of_this_process_and_runs_inherit_no_state(quick):
    grid = {"topologies": "gnp:degree=3", "sizes": [8, 16], "seeds": 20}
    rows = list(quick(["mis-cd", counts_calls], jobs=2, audit=False, **grid))
    assert [r for r in rows if r.protocol == "mis-cd"] == list(quick(store="here.sqlite", **grid))
    assert all(row.rounds == row.nodes for row in rows if row.protocol == "counts_calls")


def test_a_run_that_kills_its_worker_is_recorded_and_the_rest_go_on(quick):
    async def draws(node, channel):
        await channel.sleep(int(node.rng.random() < 0.4))

    deadly = [bool(row.rounds) for row in quick(draws, "path:n=1", seeds=5)]
    assert 0 < sum(deadly) < 5
    rows = list(quick(fatal, "path:n=1", seeds=5, jobs=1))
    assert ["died" in (row.error or "") for row in rows] == deadly


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_a_script_resumes_after_kill_9_and_leaves_no_worker_behind(folder):
    (folder / "hold").touch()
    (folder / "study.py").write_text(SCRIPT.replace("JOBS", "1"))
    with subprocess.Popen([sys.executable, "study.py"], stderr=subprocess.DEVNULL) as script:
        try:
            wait_for(lambda: (folder / "held").exists() and len(open_sweep("runs.sqlite")))
            children = psutil.Process(script.pid).children()
            script.send_signal(signal.SIGKILL)
            wait_for(lambda: all(map(is_gone, children)))
        finally:
            (folder / "hold").unlink()
    kept = len(open_sweep("runs.sqlite"))
    assert 0 < kept < 60
    (folder / "study.py").write_text(SCRIPT.replace("JOBS", "0"))
    assert int(subprocess.check_output([sys.executable, "study.py"])) == 60 - kept
    assert [row.valid for row in open_sweep("runs.sqlite")] == [True] * 60


def test_what_cannot_be_sent_to_a_worker_is_named(quick):
    lock = threading.Lock()

    async def locks(node, channel):
        lock.locked()

    with pytest.raises(sr.OptionError, match=r"cannot send locks .*lock"):
        quick(locks, jobs=1)


def test_a_worker_with_other_code_refuses_the_work():
    packed = Task("it", dict, range(1), (fingerprint(sr.protocols.MisCD()),)).packed()
    edited = packed.sources | {"sleepradio.protocols.paper.mis_cd": "0"}
    with pytest.raises(sr.OptionError, match=r"source of sleepradio\.protocols\.paper\.mis_cd"):
        run_packed(attrs.evolve(packed, sources=edited), [0])
    with pytest.raises(sr.OptionError, match="another version"):
        run_packed(attrs.evolve(packed, version="0.0.1"), [0])
