"""The sweeps in store_0.1.sql and store_0.2.sql.

To make such a file, run this one in an empty folder with that release on ``PYTHONPATH``.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import networkx as nx

import sleepradio as sr

FILES = {
    "net.txt": "a b\nb c\nc d\nd a\na e\n",
    "walk.csv": "time,id,x,y\n0,1,0,0\n0,2,0.5,0\n9,1,0,0\n9,2,5,0\n",
    "mine.py": """
from sleepradio.protocols import MisCD

async def chatter(node, channel):
    for _ in range(node.rng.randrange(1, 9)):
        await channel.transmit()
    return {"sent", str(node.awake)}

async def patient(node, channel):
    await channel.sleep(3)
    return await MisCD()(node, channel)

async def broken(node, channel):
    raise ValueError("no")
""",
}
SWEEPS = {
    "built-in": (["mis-cd", "broadcast"], "udg:n=8,degree=3", {}),
    "set": ("mis-cd", "cycle:n=6", {"constants": "tight", "parameters": {"C": [5]}, "n": 20}),
    "faults": ("mis-cd", "cycle:n=6", {"faults": ["loss:p=0.1", "jam:p=0.1", "late:1@4"]}),
    "file": ("mis-cd", "net.txt", {}),
    "graph": ("mis-cd", nx.path_graph(4), {"until": "decided"}),
    "own": (["mine.py:chatter", "mine.py:broken"], "net.txt", {}),
    "wrapped": ("mine.py:patient", "cycle:n=6", {"check": "mis"}),
}
MOVING = {"radius": 1, "round_seconds": 0.1, "radio": "cc2420"}
SINCE_0_2 = {
    "radio": ("mis-cd", "net.txt", {"radio": "transmit_ma=9,listen_ma=8,sleep_ma=1"}),
    "air": ("mis-cd", "udg:n=8,degree=3", {"propagation": "sinr:alpha=4"}),
    "clock": ("mis-cd", "walk.csv", MOVING),
}


def write_files():
    for name, text in FILES.items():
        Path(name).write_text(text, newline="\n")


def sweep(name, **changes):
    protocols, topologies, options = (SWEEPS | SINCE_0_2)[name]
    usual = {"seeds": 4, "store": "old.sqlite", "jobs": 0, "progress": False}
    return sr.sweep(protocols, topologies, **(usual | options | changes))


if __name__ == "__main__":
    write_files()
    for name in SWEEPS | (SINCE_0_2 if hasattr(sr, "Sinr") else {}):
        sweep(name)
    with closing(sqlite3.connect("old.sqlite")) as store:
        print("\n".join(store.iterdump()).replace(str(Path.cwd()), "/lab"))
        for pragma in ("application_id", "user_version"):
            print(f"PRAGMA {pragma} = {store.execute(f'PRAGMA {pragma}').fetchone()[0]};")
