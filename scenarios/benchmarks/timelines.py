"""What a timeline costs, beside one plain check of the same run."""

import sys
from time import process_time

import sleepradio as sr


async def restless(node, channel, changes=10, busy_rounds=10_000):
    """Change the output in random rounds, and then rest for as many as the input says."""
    for at, round in enumerate(sorted(node.rng.sample(range(busy_rounds), changes))):
        await channel.sleep_until(round)
        node.report(at % 2 == 0)
    await channel.sleep_until(busy_rounds + node.input)


def seconds(work, *arguments):
    start = process_time()
    work(*arguments)
    return process_time() - start


if __name__ == "__main__":
    graph = sr.load_topology(f"udg:n={500 if '--quick' in sys.argv else 10_000},degree=10")
    print(f"CPU time on {len(graph):,} nodes, whose outputs each change ten times")
    for steady in (0, 10**5):
        result = sr.run(graph, restless, inputs=dict.fromkeys(graph, steady), scheduler="direct")
        whole, one = seconds(sr.timeline, graph, result), seconds(sr.check_mis, graph, result)
        print(f"{steady:>7,} steady rounds: {whole:.2f} s, as much as {whole / one:.1f} checks")
