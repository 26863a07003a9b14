"""One node is switched on, and its beep wakes the whole network, one hop a round.

With ``LateStart(..., wake=True)`` a node waits for its first signal for free, as with a wake-up
receiver. It then pays for one beep, however far away it is. A node that has to listen for the
signal pays for each round of the wait as well.

    sleepradio run scenarios/wake_by_beeps.py:pass_it_on path:n=3 \\
        --fault late:1@never,2@never,wake=true
"""

import networkx as nx

import sleepradio as sr

FIRST = 0


def all_but_the_first(graph, rng):
    """A start of ``None`` means that only a signal starts the node."""
    return {v: None for v in graph if v != FIRST}


@sr.declare(model="beep")
async def pass_it_on(node, channel):
    """The output says whether a signal woke the node."""
    await channel.transmit()
    return node.woken_by is not None


@sr.declare(model="beep")
async def listen_first(node, channel):
    """The same wave, among nodes that are all on from round 0."""
    if not node.input:
        await channel.receive()
    await channel.transmit()


def both_waves(graph, **options):
    asleep = sr.LateStart(all_but_the_first, wake=True)
    woken = sr.run(graph, pass_it_on, faults=[asleep], **options)
    return woken, sr.run(graph, listen_first, inputs={FIRST: True}, **options)


def span(values):
    low, high = min(values), max(values)
    return str(low) if low == high else f"{low} to {high}"


if __name__ == "__main__":
    graph = sr.load_topology("udg:n=300,degree=12")
    woken, listening = both_waves(graph)
    print("hops  nodes  starts in round energy  energy if it must listen")
    for hops, layer in enumerate(nx.bfs_layers(graph, FIRST)):
        starts = span([woken.nodes[v].started_at for v in layer])
        free, paid = (span([run.nodes[v].awake for v in layer]) for run in (woken, listening))
        print(f"{hops:<6}{len(layer):<7}{starts:<16}{free:<8}{paid}")
    print(f"In all: {woken.energy.total:,} awake rounds, against {listening.energy.total:,}")
