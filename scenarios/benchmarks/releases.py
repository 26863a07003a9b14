"""Time this checkout beside another, to see that a change has cost no speed.

    python scenarios/benchmarks/releases.py OTHER/src    # in about six minutes

Each has its own process, and they take turns. The figure is the median ratio of their CPU times.
The last row is a whole command, with Python's start and exit, in a new process for each turn.
`--quick` is a trial, of this checkout against itself.
"""

import os
import resource
import subprocess
import sys
from functools import cache, partial
from pathlib import Path
from statistics import median

from timing import QUICK, seconds

import sleepradio as sr

WORK = [
    ("mis-cd", "udg:n=10000"),
    ("mis-cd", "udg:n=1000"),
    ("mis-no-cd-backoff", "udg:n=1024"),
    ("mis-lean", "udg:n=1024"),
    ("broadcast", "udg:n=1024"),
    ("cluster", "udg:n=1024"),
    ("aloha:20", "udg:n=1000"),  # rounds
    ("aloha:500", "udg:n=1000"),
    ("aloha:10000", "path:n=2"),
]
COMMAND = "run mis-cd udg:n=100"
STARTS = 1 if QUICK else 5  # two processes with the same code may differ by a few percent
TURNS = range(1 if QUICK else 3)  # for each start
TURN_SECONDS = 0.15  # short, so that both of a pair meet the same speed of the machine


async def aloha(node: sr.Node, channel: sr.Channel, rounds: int) -> None:
    for _ in range(rounds):
        await (channel.transmit() if node.rng.random() < 0.1 else channel.listen())


def serve() -> None:
    load = cache(sr.load_topology)
    for line in sys.stdin:
        name, spec, scheduler = line.split()
        graph = load(spec)
        name, _, rounds = name.partition(":")
        inputs = {0: 1} if name == "broadcast" else {label: label for label in graph}
        protocol = partial(aloha, rounds=int(rounds)) if name == "aloha" else sr.protocols.get(name)
        work = partial(sr.run, graph, protocol, inputs=inputs, scheduler=scheduler)
        sr.run(load("path:n=2"), partial(aloha, rounds=1), scheduler=scheduler)  # imports
        print(seconds(work, len(graph), TURN_SECONDS), flush=True)


def server(source: object) -> subprocess.Popen:
    command = [sys.executable, __file__, "--serve", *["--quick"] * QUICK]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(source)}, **pipes)


def ask(process: subprocess.Popen, *words: str) -> float:
    print(*words, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def command_seconds(source: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "sleepradio", *COMMAND.split()]
    environment = os.environ | {"PYTHONPATH": str(source)}
    subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


if "--serve" in sys.argv:
    serve()
elif len(sys.argv) != 2 or not (QUICK or Path(sys.argv[1], "sleepradio").is_dir()):
    sys.exit(__doc__)
else:
    here = Path(sr.__file__).parents[1]
    other = here if QUICK else sys.argv[1]
    ratios: dict[str, list[float]] = {}
    for _ in range(STARTS):
        with server(here) as new, server(other) as old:
            for work in [("mis-cd", "udg:n=20")] if QUICK else WORK:
                for scheduler in ("trio", "direct"):
                    ratios.setdefault(f"{' on '.join(work):<34} {scheduler}", []).extend(
                        ask(new, *work, scheduler) / ask(old, *work, scheduler) for _ in TURNS
                    )
        ratios.setdefault(f"sleepradio {COMMAND}", []).extend(
            command_seconds(here) / command_seconds(other) for _ in [*TURNS, *TURNS]
        )
    for row, measured in ratios.items():
        print(f"{row:<42}{median(measured):5.2f}× the time")
