"""Glossy: a flood without any backoff, in which equal packets that are sent at once are received.

A node sends the packet in the round after each reception, N times in all, and then sleeps. This
prints its reach and radio time for N = 1, 2 and 3, beside a run in which equal packets collide, and
beside the built-in broadcast. It takes a lossless grid, or a file's measured links:

    python scenarios/glossy.py grenoble.k7.gz --channel 15
    sleepradio run scenarios/glossy.py:glossy grid:n=49
"""

import argparse
from functools import partial
from statistics import fmean

import networkx as nx

import sleepradio as sr

PACKET = b"8 bytes!"
RADIO = sr.Radio.parse("cc2420:kbps=250,overhead_bytes=8,round_ms=0.512")  # a round is one frame


@sr.declare(model="no-cd", concurrent=True, problem="broadcast")
async def glossy(node, channel, times=3, rounds=30):
    """The node with an input starts the flood. All switch their radios off after ``rounds``."""
    packet = node.input
    for sent in range(times):
        if sent or packet is None:
            signal = await channel.receive(rounds - 1 - node.round)
            if not signal:
                return
            packet = signal.message
        node.decide(packet)
        await channel.transmit(packet)


def measure(graph, protocol, sources, **options):
    """Over one flood from each source: the share of the other nodes that it reached, the mean
    time in ms that it took to reach them, and the mean and the longest radio time in ms."""
    arrivals, means, longest = [], [], []
    for seed, source in enumerate(sources):
        inputs = {source: PACKET}
        result = sr.run(
            graph, protocol, inputs=inputs, seed=seed, radio=RADIO, scheduler="direct", **options
        )
        others = [node for label, node in result.nodes.items() if label != source]
        arrivals += [node.decided_at for node in others if node.output == PACKET]
        on = [1000 * RADIO.seconds(result) * use.duty_cycle for use in RADIO.use(result).values()]
        means.append(fmean(on))
        longest.append(max(on))
    reached = len(arrivals) / (len(sources) * (len(graph) - 1))
    return reached, fmean(arrivals or [0]) * RADIO.round_ms, fmean(means), fmean(longest)


def compare(graph, sources, **options):
    rows = {f"Glossy, N = {n}": (partial(glossy, times=n), {}) for n in (1, 2, 3)}
    rows["N = 3, colliding"] = (glossy, {"concurrent": False})
    rows["broadcast"] = (sr.protocols.get("broadcast"), {})
    print(f"{'':<18}{'reached':>8}{'latency':>11}{'radio on, mean':>16}{'and longest':>13}")
    for name, (protocol, more) in rows.items():
        row = measure(graph, protocol, sources, **options, **more)
        print("{:<18}{:>8.2%}{:>8.1f} ms{:>13.1f} ms{:>10.1f} ms".format(name, *row))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("links", nargs="?", help="a file of measured links, such as a k7 file")
    parser.add_argument("--channel", type=int, help="one of its channels, and not their mean")
    parser.add_argument("--quick", action="store_true", help="5 floods, and not 4 from each node")
    args = parser.parse_args()
    graph, air = nx.grid_2d_graph(7, 7), "graph"
    if args.links:  # the threshold chooses the graph's edges, but the air has all the file's links
        graph, air = sr.load_topology(args.links, threshold=0.9, channel=args.channel), "links"
    sources = sorted(graph)[:5] if args.quick else sorted(graph) * 4
    print(f"{len(sources)} floods of {args.links or 'a lossless grid'}, from each node in turn")
    compare(graph, sources, propagation=air)


if __name__ == "__main__":
    main()
