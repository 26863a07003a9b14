"""An example of everything public that can be pickled, made by whichever sleepradio is imported.

To keep a release's pickles, run this with that release installed:

    python tests/pickles/examples.py tests/pickles/0.3.pickle.gz

The file holds a dict from each example's name to its pickle, and the sweep's store.
"""

import gzip
import pickle
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

import sleepradio as sr

# Those that every release has.
PROTOCOLS = """
    mis-cd mis-no-cd mis-lean mis-davies mis-unknown-degree mis-cd-naive mis-no-cd-naive
    mis-no-cd-backoff mis-budget broadcast cluster
"""
STORE = "sweep.sqlite"
GRAPH = "udg:n=8,degree=4"


async def raises(node, channel):
    raise ValueError("on purpose")


def raised(kind, function, *arguments, **options):
    try:
        function(*arguments, **options)
    except kind as error:
        return error
    raise AssertionError(f"{function} raised no {kind}")


def measured_graph():
    table = "src,dst,pdr\n0,1,0.95\n1,0,1\n1,2,1\n2,1,0.92\n0,2,0.3\n"
    Path("links.csv").write_text(table, encoding="utf-8")
    return sr.load_topology("links.csv", threshold=0.9)


def since_0_1():
    graph, protocol = sr.load_topology(GRAPH), sr.protocols.get("mis-cd", "tight")
    result = sr.run(graph, protocol, faults=[sr.Crash({0: 2})], trace="run.trace", overwrite=True)
    with sr.open_trace("run.trace") as trace:
        summary = trace.summary()
    radio = sr.Radio(transmit_ma=17.4, listen_ma=18.8, sleep_ma=0.02, round_ms=2, battery_mah=2500)
    sweep = sr.sweep([protocol], [GRAPH], seeds=3, store=STORE, jobs=0)
    rows, groups = list(sweep), sweep.summary()
    for holder in (sweep, *vars(sweep).values()):
        if hasattr(holder, "path"):
            holder.path = Path(STORE)  # so that it can be read in another folder
    exported = {name: getattr(sr, name) for name in sr.__all__ if name != "protocols"}
    exported |= {name: getattr(sr.protocols, name) for name in sr.protocols.__all__}
    errors = [sr.OptionError, sr.RadioError, sr.TopologyError, sr.TraceError, sr.BoundWarning]
    return {
        "names": exported,
        "errors": [kind("the cause") for kind in (*errors, sr.protocols.ParameterError)],
        "protocol error": raised(sr.ProtocolError, sr.run, graph, raises),
        "protocols": [sr.protocols.get(name, "tight") for name in PROTOCOLS.split()],
        "backoff": sr.protocols.Backoff(3, 8),
        "signals": [sr.Signal(sr.SignalKind.MESSAGE, 5), sr.Signal(sr.SignalKind.SILENCE)],
        "slots": sr.Slots([1, 4, 70]),
        "faults": [
            sr.Loss(0.1),
            sr.Jammer(nodes=[1, 2], p=0.5, rounds=range(5, 9)),
            sr.Crash(share=0.2, rounds=range(20)),
            sr.LateStart({3: 4}),
            sr.Battery(30),
        ],
        "result": result,
        "node": result.nodes[0],
        "progress": sr.Progress(round=3, nodes=8, decided=2, finished=1, last_round=None),
        "mis check": sr.check_mis(graph, result),
        "check": sr.Check(("node 1 is wrong",), (2,)),
        "radio": radio,
        "power use": radio.use(result),
        "limits": sr.Limits(nodes=50),
        "trace summary": summary,
        "sweep": sweep,
        "rows": rows,
        "groups": groups,
        "generated graph": graph,
        "measured graph": measured_graph(),
    }


def since_0_2():
    moving = sr.load_topology("waypoint:n=5,radius=0.4,speed=0.02,rounds=60")
    protocol = sr.protocols.get("mis-cd", "tight")
    Path("inputs.csv").write_text("node,load\n0,1.5\n1,2\n", encoding="utf-8")
    broken = sr.Problem(check=divmod)
    return {
        "moving graph": moving,
        "moving result": sr.run(moving, protocol, propagation="links"),
        "sinr result": sr.run(sr.load_topology(GRAPH), protocol, propagation="sinr"),
        "propagations": [sr.Links(lost="silence"), sr.Disk(edge_pdr=0.5), sr.Sinr(alpha=4)],
        "given links": sr.Links(nx.DiGraph([(0, 1, {"pdr": 0.5})])),
        "inputs": [sr.Identifiers(random=True), sr.Source(1, value=7), sr.Sink()],
        "csv inputs": sr.CsvInputs("inputs.csv"),
        "problem": sr.Problem(inputs=sr.Source(), check=sr.check_broadcast, name="flood"),
        "problem error": raised(sr.ProblemError, sr.solve, GRAPH, protocol, check=broken),
        "solution": sr.solve(GRAPH, protocol),
        "estimates": [sr.mean([1, 2, 4]), sr.proportion(3, 10)],
        "hunt": sr.hunt(sr.protocols.get("mis-budget", budget=1), runs=300, jobs=0),
    }


def examples():
    """It leaves files in the current folder."""
    return since_0_1() | (since_0_2() if hasattr(sr, "solve") else {})


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        pickles = {name: pickle.dumps(example) for name, example in examples().items()}
        kept = {"pickles": pickles, "store": Path(STORE).read_bytes()}
    Path(sys.argv[1]).write_bytes(gzip.compress(pickle.dumps(kept), mtime=0))
