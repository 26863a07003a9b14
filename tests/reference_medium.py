"""The model, written to be obviously right: every node, every round, no calendar and no masks.

A program is a list of calls. After a call that heard something, the node skips the next one,
so that programs react to the medium. After each call it reports how many signals it heard.
A signal is None for silence, or (kind, message, strength).
"""

import itertools
import math
from functools import partial
from random import Random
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
        node["output"] = len(heard)
        skip = bool(heard)


# Each propagation gives None, CLASH or (sender, strength), from the senders that no fault lost.
# ``join`` turns senders into arrivals: lists of those that count as one.


def joined(senders, messages=None, concurrent=False):
    """1, True and 1.0 are three messages, and repr tells them apart."""
    arrivals = {}
    for u in senders:
        arrivals.setdefault(repr(messages[u]) if concurrent else u, []).append(u)
    return list(arrivals.values())


def by_graph(graph, listener, senders, join=joined):
    near = join([u for u in senders if u in graph[listener]])
    return CLASH if len(near) > 1 else (near[0][0], None) if near else None


def by_links(air, listener, senders, now, seed, frequency, frequencies, join=joined):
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


def by_sinr(air, graph, listener, senders, join=joined):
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


class Life:
    """One node under its faults. It is off, dormant, due, running, returned, down or dead."""

    def __init__(self, v, program, faults):
        self.program, self.battery = program, faults.get("battery")
        self.switched_on = faults.get("late", {}).get(v, 0)
        self.crash = faults.get("crash", {}).get(v, math.inf)
        self.outages = faults.get("outage", {}).get(v, [])
        latest = faults.get("wake", {}).get(v, 0)
        self.latest = math.inf if latest is None else latest  # 0 once it has been woken
        self.state, self.changed_at, self.woken_by = "off", 0, None
        self.node = {"log": [], "transmits": 0, "listens": 0, "finished_at": None, "died_at": None}
        self.node |= {"output": None, "history": ()}
        if faults.get("radio"):
            self.node.update(received=0, bytes_sent=0, bytes_received=0)

    def step(self, now, signal):
        """All that comes before round ``now`` is played. Returns the node's action, if any."""
        node, before, action = self.node, self.node["output"], None
        if self.state == "running":
            action = self.resume(now, signal)
        elif self.state == "off" and now == self.switched_on:
            self.switch_on(now)
        elif self.state == "dormant" and (signal or now == self.latest):
            self.switch_on(now, signal)

        flat = self.state != "off" and node["transmits"] + node["listens"] == self.battery
        if (now == self.crash or flat) and self.state in ("off", "dormant", "due", "running"):
            self.stop(now, "dead")
        reboots = now > self.switched_on and any(now == outage.start for outage in self.outages)
        if now < self.crash:
            if (self.is_out(now) or reboots) and self.state not in ("off", "down", "dead"):
                self.stop(now, "down")
                node.update(output=None, finished_at=None)
            if self.state == "down" and not self.is_out(now):
                node["died_at"] = None
                self.stop(now, "dead") if flat else self.switch_on(now)

        if self.state == "due":
            self.state, self.origin, node["hops"] = "running", now, [0]
            node["log"].append(("start", self.woken_by))
            self.code = plain_rounds(self.program, node)
            action = self.resume(now, None)
        if node["output"] != before:
            node["history"] += ((now, node["output"]),)
            self.changed_at = now
        return action if self.state == "running" else None

    def switch_on(self, now, signal=None):
        self.state, self.changed_at, self.woken_by = "dormant", now, signal
        if signal or now >= self.latest:
            self.state, self.latest = "due", 0

    def stop(self, now, state):
        self.state, self.changed_at, self.node["died_at"] = state, now, now

    def resume(self, now, signal):
        try:
            return self.code.send(signal)
        except StopIteration:
            self.state, self.node["finished_at"] = "returned", now

    def is_out(self, round):
        return any(round in outage for outage in self.outages)

    def awaits_outage(self, now):
        """Whether it will go down, or come back."""
        if self.state == "down":
            return next(r for r in itertools.count(now) if not self.is_out(r)) < self.crash
        return self.state != "dead" and any(now < o.start < self.crash for o in self.outages)

    def awaits_fault(self, now):
        will_start = self.state == "off" or (self.state == "dormant" and self.latest < math.inf)
        return will_start or now < self.crash < math.inf or self.awaits_outage(now)

    def is_over(self, now):
        return self.state in ("returned", "down", "dead") and not self.awaits_outage(now)


def reference_run(
    graph, programs, model, seed=0, max_rounds=None, duplex=False, frequencies=1, air=None, **faults
):
    """Returns the rounds, each node's log and outcome, and for each round who was up in it.

    Beside the faults, ``faults`` may hold the options ``concurrent``, ``radio`` and ``until``.
    """
    loss = faults.get("loss", 0)
    jammed, jam_p, jam_rounds, jam_frequencies = faults.get("jam", ((), 0, (), None))
    adversary = faults.get("adversary")
    choose = adversary and adversary(graph, Random(f"{seed}/adversary/1"))
    stable = int(faults["until"].removeprefix("stable:")) if "until" in faults else math.inf
    lives = {v: Life(v, programs[v], faults) for v in graph}
    nodes = {v: life.node for v, life in lives.items()}

    def frequency(v):
        if lives[v].state == "dormant":
            return 0
        hops = nodes[v]["hops"]
        return hops[(now - lives[v].origin) % len(hops)]

    def hear(v, messages):
        senders = [
            u
            for u in (messages if air else messages.keys() & graph[v])
            if u != v
            and frequency(u) == frequency(v)
            and not random_mask(f"{seed}/loss/1/'{u}'/'{v}'", loss, now, 1)
        ]
        coin = "together" if faults.get("together") else f"'{v}'"
        if v in targets or (
            v in jammed
            and (jam_rounds is None or now in jam_rounds)
            and (jam_frequencies is None or frequency(v) in jam_frequencies)
            and random_mask(f"{seed}/jam/1/{coin}", jam_p, now, 1)
        ):
            return CLASH
        join = partial(joined, messages=messages, concurrent=faults.get("concurrent"))
        if air is None:
            return by_graph(graph, v, senders, join)
        if air.kind == "sinr":
            return by_sinr(air, graph, v, senders, join)
        return by_links(air, v, senders, now, seed, frequency(v), frequencies, join)

    now, signals, ups = 0, {}, []
    while True:
        actions = {v: action for v in graph if (action := lives[v].step(now, signals.get(v)))}
        ups.append({v for v in graph if lives[v].state in ("running", "returned")})
        is_stable = all(
            now >= life.changed_at + stable and not life.awaits_fault(now)
            for life in lives.values()
        )
        if is_stable or now == max_rounds or all(life.is_over(now) for life in lives.values()):
            for node in nodes.values():
                node.pop("hops", None)
            return now, nodes, ups

        messages = {v: action[1] for v, action in actions.items() if action[0] == "transmit"}
        is_anyone_awake = any(name != "sleep" for name, *_ in actions.values())
        targets = (choose and is_anyone_awake and choose(now, messages)) or ()
        targets = graph if targets is True else targets
        dormant = [v for v in graph if lives[v].state == "dormant"]
        signals = {v: perceive(model, hear(v, messages), messages) for v in dormant}
        for v, (name, *_) in actions.items():
            if name != "sleep":
                nodes[v][name + "s"] += 1
            if name == "listen" or (name == "transmit" and duplex):
                signals[v] = perceive(model, hear(v, messages), messages)
            if faults.get("radio"):
                count_frames(nodes[v], name, messages.get(v), signals.get(v))
        now += 1
