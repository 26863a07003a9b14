"""The model, written to be obviously right: every node, every round, no calendar and no masks.

A program is a list of calls. After a call that heard something, the node skips the next one,
so that programs react to the medium.
"""

from sleepradio.emulator.chance import struck


def plain_rounds(program, log):
    """Yield ("transmit", message), ("listen",) or ("sleep",) for each round. Is sent the signal."""
    skip = False
    for name, *arguments in program:
        if skip:
            skip = False
            continue
        heard = {}
        if name == "transmit":
            yield ("transmit", *arguments)
        elif name == "listen":
            if signal := (yield ("listen",)):
                heard[0] = signal
        elif name == "sleep":
            for _ in range(*arguments):
                yield ("sleep",)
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
        log.append(heard)
        skip = bool(heard)


def perceive(model, messages, noise):
    """None for silence, or (kind, message)."""
    if not messages and not noise:
        return None
    if model == "beep":
        return ("beep", None)
    if len(messages) == 1 and not noise:
        return ("message", messages[0])
    return ("collision", None) if model == "cd" else None


def reference_run(graph, programs, model, seed=0, max_rounds=None, **faults):
    """Returns the rounds, and for each node its log, transmits, listens, finished_at, died_at."""
    loss, battery = faults.get("loss", 0), faults.get("battery")
    crash, late = faults.get("crash", {}), faults.get("late", {})
    jammed, jam_p, jam_rounds = faults.get("jam", ((), 0, ()))
    nodes = {
        v: {"log": [], "transmits": 0, "listens": 0, "finished_at": None, "died_at": None}
        for v in graph
    }
    code = {v: plain_rounds(programs[v], nodes[v]["log"]) for v in graph}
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
            return now, nodes

        signals = {}
        for v, action in actions.items():
            if action[0] == "transmit":
                nodes[v]["transmits"] += 1
            elif action[0] == "listen":
                nodes[v]["listens"] += 1
                messages = [
                    actions[u][1]
                    for u in graph[v]
                    if actions.get(u, ("sleep",))[0] == "transmit"
                    and not struck(f"{seed}/loss/1/'{u}'/'{v}'", loss, now, 1)
                ]
                noise = (
                    v in jammed
                    and now in jam_rounds
                    and struck(f"{seed}/jam/1/'{v}'", jam_p, now, 1)
                )
                signals[v] = perceive(model, messages, noise)
        now += 1
