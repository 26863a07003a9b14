"""Algorithm 1: an MIS with collision detection, and the same run with beeps."""

import sleepradio as sr

graph = sr.load_topology("udg:n=200,degree=10", seed=1)  # or a file, or any networkx.Graph

for model in ("cd", "beep"):
    result = sr.run(graph, sr.protocols.MisCD(), model=model, seed=1)
    check = sr.check_mis(graph, result)
    print(
        f"{model}: {len(check.mis)} members, valid: {check.valid}, "
        f"{result.rounds} rounds, at most {result.energy.max} of them awake"
    )

sr.plot_run(graph, result, "algorithm_1.png")
print("drew algorithm_1.png")
