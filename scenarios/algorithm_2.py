"""Algorithm 2: an MIS without collision detection, beside our own mis-lean.

Its members keep announcing long after everyone has decided, so it has two energy figures.
"""

import sleepradio as sr

graph = sr.load_topology("udg:n=100,degree=10", seed=1)

for title, protocol, until in [
    ("Algorithm 2, to the end", sr.protocols.MisNoCD(), "done"),
    ("Algorithm 2, until all have decided", sr.protocols.MisNoCD(), "decided"),
    ("Algorithm 2, tight constants", sr.protocols.MisNoCD.preset("tight"), "done"),
    ("mis-lean", sr.protocols.MisLean(), "done"),
]:
    result = sr.run(graph, protocol, seed=1, until=until)
    print(
        f"{title:<36} valid: {sr.check_mis(graph, result).valid}"
        f"  rounds: {result.rounds:>11,}  max energy: {result.energy.max:>7,}"
    )
