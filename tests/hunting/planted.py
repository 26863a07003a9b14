"""Small protocols, each right with its defaults, and with a bug that a parameter plants."""

import networkx as nx

import sleepradio as sr


def wrong_degrees(graph, result):
    for v, node in result.nodes.items():
        if node.output != graph.degree[v]:
            yield f"node {v} counted {node.output} neighbours"


@sr.declare(problem=sr.Problem(inputs=sr.Identifiers(), check=wrong_degrees))
async def census(node, channel, table=10**6, chance=1):
    """Count the neighbours, each in its own round. A full table loses one, with that chance."""
    others = [slot for slot in range(node.n) if slot != node.input]
    count = len(await channel.window(node.n, transmit=[node.input], listen=others))
    return count - (count > table and node.rng.random() < chance)


@sr.declare(
    model="beep", problem=sr.Problem(inputs=sr.Source(value=True), check=sr.check_broadcast)
)
async def flood(node, channel, hops=10**6):
    """Pass a beep on, for so many hops. Nodes that it cannot reach wait for ever."""
    if not node.input:
        await channel.receive()
    node.decide(True)
    if node.round < hops:
        await channel.transmit()


def missed_cycles(graph, result):
    odd = not nx.is_bipartite(graph.subgraph(nx.node_connected_component(graph, 0)))
    return odd == any(node.output for node in result.nodes.values())


@sr.declare(model="beep", duplex=True, problem=sr.Problem(inputs=sr.Source(), check=missed_cycles))
async def odd_cycles(node, channel, depth=10**6):
    """Two neighbours that pass a wave on in the same round close an odd cycle."""
    if not node.input and not await channel.receive(node.n):
        return False
    return bool(await channel.transmit()) and node.round <= depth


@sr.declare(model="cd", problem="mis")
async def rash(node, channel, chance=0.0):
    """An MIS in which a loser joins all the same, with that chance."""
    joined = await sr.subroutine(sr.protocols.MisCD(), node, channel)
    return joined or node.rng.random() < chance
