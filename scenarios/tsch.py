"""Collection over TSCH, with acknowledgements, retries, hopping and a shared cell's backoff.

It repeats three experiments that were measured with TSCH-Sim, and prints both results. A slot of
10 ms is two rounds: one for the data, and one for its acknowledgement. ``--quick`` is a trial.
"""

import statistics
import struct
import sys
from collections import deque
from functools import partial
from typing import NamedTuple

import networkx as nx

import sleepradio as sr

RADIO = sr.Radio.parse("cc2420-tsch:round_ms=5")
SECOND, SLOTFRAME = 200, 14  # in rounds
HOPS = [0, 0, 1, 1, 2, 2, 3, 3]  # a frequency for each slot
DATA = struct.Struct("<HHHI110x")  # 120 bytes: to, from, the reading's origin, and its round
ACK = struct.Struct("<H15x")  # 17 bytes: to
SINK, QUEUE = 1, 16


class Cells(NamedTuple):
    address: int
    parent: int | None
    sends_in: int  # a slot of the slotframe
    listens_in: int | None


@sr.declare(model="no-cd")
async def collect(node, channel, *, retries, period, seconds):
    """A node's output is its readings, its data frames, and the latency of each that it kept."""
    me, parent, sends_in, listens_in = node.input
    starts = range(10 * SECOND, (seconds - 50) * SECOND, period * SECOND) if parent else ()
    readings = deque(start + node.rng.randrange(period * SECOND) for start in starts)
    queue, latencies, end = deque(), {}, seconds * SECOND
    frames = failures = not_before = 0
    exponent = 1
    await channel.tune(HOPS)
    while (now := node.round) < end:
        if readings and readings[0] <= now:
            enqueue(queue, (me, readings.popleft()))
        send_at = next_cell(sends_in, max(now, not_before)) if queue else end
        if send_at > now:
            wait = min(send_at, readings[0] if readings else end, end) - now
            first = wait if listens_in is None else next_cell(listens_in, now) - now
            signal = await channel.receive(wait, listen=range(first, wait, SLOTFRAME))
            to, sender, origin, made = DATA.unpack(signal.message) if signal else [None] * 4
            if to == me:
                if (origin, made) not in latencies:  # a duplicate is acknowledged and dropped
                    latencies[origin, made] = (node.round - made) / SECOND
                    if parent:
                        enqueue(queue, (origin, made))
                await channel.transmit(ACK.pack(sender))
            continue
        await channel.transmit(DATA.pack(parent, me, *queue[0]))
        frames += 1
        if (await channel.listen()).message == ACK.pack(me):
            queue.popleft()
            failures, exponent = 0, 1
            continue
        failures += 1
        if failures > retries:
            queue.popleft()
            failures = 0
        if sends_in == listens_in:  # a shared cell
            exponent = min(exponent + 1, 5)
            not_before = now + (2 + node.rng.randrange(2**exponent)) * SLOTFRAME
    return len(starts), frames, tuple(latencies.values())


def next_cell(slot, round):
    return round + (2 * slot - round) % SLOTFRAME


def enqueue(queue, reading):
    if len(queue) < QUEUE:
        queue.append(reading)


def schedule(graph, shared):
    """Fixed shortest paths. Without a shared cell, node v of a line sends in slot 7 - v."""
    hops, inputs = nx.shortest_path_length(graph, SINK), {}
    for v in graph:
        parent = None if v == SINK else min(graph[v], key=lambda u: (hops[u], u))
        own_cells = (7 - v, 6 - v if v + 1 in graph else None)
        inputs[v] = Cells(v, parent, *((0, 0) if shared else own_cells))
    return inputs


def measure(graph, pdr, retries, period, shared, *, seconds=3600, seed=0):
    """The delivery ratio, mean latency in seconds, data frames sent and mean duty cycle."""
    graph = nx.convert_node_labels_to_integers(graph, first_label=SINK)
    nx.set_edge_attributes(graph, pdr, "pdr")
    result = sr.run(
        graph,
        partial(collect, retries=retries, period=period, seconds=seconds),
        inputs=schedule(graph, shared),
        propagation=sr.Links(graph),  # they are equally strong, so none captures another
        frequencies=4,
        message_bits=8 * DATA.size,
        radio=RADIO,
        seed=seed,
        scheduler="direct",
    )
    readings, frames, _ = zip(*(node.output for node in result.nodes.values()), strict=True)
    latencies = result.nodes[SINK].output[2]
    duty_cycle = statistics.fmean(use.duty_cycle for use in RADIO.use(result).values())
    return len(latencies) / sum(readings), statistics.fmean(latencies), sum(frames), duty_cycle


LINE, GRID = nx.path_graph(6), nx.grid_2d_graph(7, 7)
EXPERIMENTS = {  # the arguments of measure, and what TSCH-Sim (commit 20890b2) gave in 3,600 s
    "line, own cells": ((LINE, 0.7, 3, 10, False), (0.977, 0.140, 9_968, 0.0294)),
    "line, shared cell": ((LINE, 0.7, 3, 10, True), (0.966, 1.18, 10_360, 0.0342)),
    "grid, shared cell": ((GRID, 0.9, 7, 60, True), (1.0, 0.746, 22_810, 0.0326)),
}


def mean_of_runs(arguments, seeds, seconds=3600):
    runs = [measure(*arguments, seconds=seconds, seed=seed) for seed in range(seeds)]
    return [statistics.fmean(column) for column in zip(*runs, strict=True)]


if __name__ == "__main__":
    seeds, seconds = (1, 180) if "--quick" in sys.argv else (5, 3600)
    print(f"Means of {seeds} × {seconds:,} s, beside TSCH-Sim's one run of 3,600 s")
    print(f"{'':<32}{'delivery':>8}{'latency':>10}{'data frames':>13}{'duty cycle':>12}")
    for name, (arguments, theirs) in EXPERIMENTS.items():
        ours = mean_of_runs(arguments, seeds, seconds)
        for who, row in ((f"{name:<20}sleepradio", ours), (f"{'':<20}TSCH-Sim", theirs)):
            print("{:<32}{:>8.1%}{:>8.3f} s{:>13,.0f}{:>12.2%}".format(who, *row))
