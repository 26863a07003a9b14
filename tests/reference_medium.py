"""The model, written to be obviously right: every node, every round, no calendar and no masks.

A program is a list of calls. After a call that heard something, the node skips the next one,
so that programs react to the medium. A signal is None for silence, or (kind, message, strength).
"""

import itertools
import math
from functools import partial
from statistics import fmean

from sleepradio.emulator.calls.signals import size_in_bits
from sleepradio.emulator.draws import link_keys, node_key, passes, random_mask

CLASH = "clash"


def plain_rounds(program, node):
    """Yield ("transmit", message), ("listen",) or ("sleep",) for each round. Is sent the signal."""
    skip = False
    for name, *arguments in program:
        if skip:
            skip = False
            continue
        heard = {}
        if name in ("transmit", "listen"):
            if signal := (yield (name, *arguments)):
                heard[0] = signal
        elif name == "sleep":
            for _ in range(*arguments):
                yield ("sleep",)
        elif name == "tune":
            (node["hops"],) = arguments
        elif name == "window":
            length, transmit, listen, message, until_heard = arguments
            for offset in range(length):
                if offset in transmit:
                    yield ("transmit", message)
                elif offset in listen and not (until_heard and heard):
                    if signal := (yield ("listen",)):
                        heard[offset] = signal
                else:
                    yield ("sleep",)
        elif name == "receive":
            timeout, transmit, listen, message = arguments
            for offset in itertools.count() if timeout is None else range(timeout):
                if offset in transmit:
                    yield ("transmit", message)
                elif listen is None or offset in listen:
                    if signal := (yield ("listen",)):
                        heard[offset] = signal
                        break
                else:
                    yield ("sleep",)
        node["log"].append(heard)
        skip = bool(heard)


# Each propagation gives None, CLASH or (sender, strength), from the senders that no fault lost.
# ``join`` turns senders into arrivals: lists of those that count as one.


def joined(senders, messages, concurrent):
    """1, True and 1.0 are three messages, and repr tells them apart."""
    arrivals = {}
    for u in senders:
        arrivals.setdefault(repr(messages[u]) if concurrent else u, []).append(u)
    return list(arrivals.values())


def by_graph(graph, listener, senders, join):
    near = join([u for u in senders if u in graph[listener]])
    return CLASH if len(near) > 1 else (near[0][0], None) if near else None


def by_links(air, listener, senders, join, now, seed, frequency, frequencies):
    def value(u, name, default):
        given = air.links[u][listener].get(name, default)
        if isinstance(given, dict):
            given = given[max((round for round in given if round <= now), default=min(given))]
        if not isinstance(given, list):
            return given
        return fmean(given) if frequencies == 1 else given[frequency]

    def drawn(u):
        return passes(
            link_keys(node_key(seed, u), node_key(seed, listener)), value(u, "pdr", 1), now
        )

    def level(senders):
        levels = [value(u, "rssi", None) for u in senders]
        return None if None in levels else 10 * math.log10(sum(10 ** (x / 10) for x in levels))

    arriving = [
        u
        for u in senders
        if air.links.has_edge(u, listener)
        and any(now in up for up in air.links[u][listener].get("up", [range(now + 1)]))
        and (air.lost == "noise" or drawn(u))
    ]
    if not (near := join(arriving)):
        return None
    if len(near) > 1:
        if air.capture_db is None or level(arriving) is None:
            return CLASH
        near.sort(key=level, reverse=True)
        if round(level(near[0]) - level(itertools.chain(*near[1:])), 9) < air.capture_db:
            return CLASH
    return (near[0][0], level(near[0])) if any(map(drawn, near[0])) else CLASH


def by_sinr(air, graph, listener, senders, join):
    def power(distance):
        return air.beta * (air.reach * air.radius / distance) ** air.alpha

    at = dict(graph.nodes(data="pos"))
    powers = {
        same[0]: sum(power(math.dist(at[u], at[listener])) for u in same) for same in join(senders)
    }
    for u in powers:
        if round(powers[u] / (1 + sum(powers[w] for w in powers if w != u)), 11) >= air.beta:
            return u, 10 * math.log10(powers[u])
    sensed = power((air.sense or air.reach) * air.radius)
    return CLASH if round(sum(powers.values()) / sensed, 11) >= 1 else None


def perceive(model, verdict, messages):
    if verdict is None:
        return None
    if model == "beep":
        return ("beep", None, None)
    if verdict is CLASH:
        return ("collision", None, None) if model == "cd" else None
    sender, strength = verdict
    return ("message", messages[sender], strength and round(strength, 6))


def count_frames(node, action, message, signal):
    if action == "transmit":
        node["bytes_sent"] += math.ceil(size_in_bits(message) / 8)
    elif action == "listen" and signal and signal[0] == "message":
        node["received"] += 1
        node["bytes_received"] += math.ceil(size_in_bits(signal[1]) / 8)


def reference_run(
    graph, programs, model, seed=0, max_rounds=None, duplex=False, frequencies=1, air=None, **faults
):
    """Returns the rounds, and for each node its log, transmits, listens, finished_at, died_at."""
    loss, battery = faults.get("loss", 0), faults.get("battery")
    crash, late = faults.get("crash", {}), faults.get("late", {})
    jammed, jam_p, jam_rounds, jam_frequencies = faults.get("jam", ((), 0, (), None))
    nodes = {
        v: {"log": [], "transmits": 0, "listens": 0, "finished_at": None, "died_at": None}
        for v in graph
    }
    for node in nodes.values() if faults.get("radio") else ():
        node.update(received=0, bytes_sent=0, bytes_received=0)
    code = {v: plain_rounds(programs[v], nodes[v]) for v in graph}

    def frequency(v):
        hops = nodes[v].get("hops", [0])
        return hops[(now - late.get(v, 0)) % len(hops)]

    def hear(v, messages):
        senders = [
            u
            for u in (messages if air else messages.keys() & graph[v])
            if u != v
            and frequency(u) == frequency(v)
            and not random_mask(f"{seed}/loss/1/'{u}'/'{v}'", loss, now, 1)
        ]
        if (
            v in jammed
            and (jam_rounds is None or now in jam_rounds)
            and (jam_frequencies is None or frequency(v) in jam_frequencies)
            and random_mask(f"{seed}/jam/1/'{v}'", jam_p, now, 1)
        ):
            return CLASH
        join = partial(joined, messages=messages, concurrent=faults.get("concurrent"))
        if air is None:
            return by_graph(graph, v, senders, join)
        if air.kind == "sinr":
            return by_sinr(air, graph, v, senders, join)
        return by_links(air, v, senders, join, now, seed, frequency(v), frequencies)

    signals = {}
    now = 0
    while True:
        actions = {}
        for v, node in list(nodes.items()):
            if v not in code:
                continue
            start = late.get(v, 0)
            flat = now >= start and node["transmits"] + node["listens"] == battery
            dies = crash.get(v) == now or flat
            if now > start or (now == start and not dies):
                try:
                    actions[v] = code[v].send(signals.get(v))
                except StopIteration:
                    node["finished_at"] = now
                    del code[v]
                    continue
            if dies:
                node["died_at"] = now
                actions.pop(v, None)
                del code[v]
        if not code or now == max_rounds:
            for node in nodes.values():
                node.pop("hops", None)
            return now, nodes

        messages = {v: action[1] for v, action in actions.items() if action[0] == "transmit"}
        signals = {}
        for v, (name, *_) in actions.items():
            if name != "sleep":
                nodes[v][name + "s"] += 1
            if name == "listen" or (name == "transmit" and duplex):
                signals[v] = perceive(model, hear(v, messages), messages)
            if faults.get("radio"):
                count_frames(nodes[v], name, messages.get(v), signals.get(v))
        now += 1
