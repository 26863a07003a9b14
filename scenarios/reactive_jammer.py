"""Contention resolution on a clique, against a jammer that can afford T rounds of noise.

Each of n senders has one packet, and backs off exponentially until it has sent it alone. A blind
jammer can only drown the first T rounds, which the senders outwait in about log T tries. A reactive
one sees who sends, and jams just the rounds that would have succeeded. Each round of its budget
then costs some sender a try, so the mean energy is at least 1 + T / n.

    sleepradio run scenarios/reactive_jammer.py:back_off clique:n=16 \\
        --fault adversary:scenarios/reactive_jammer.py:reactive
"""

import sys
from collections import Counter
from functools import partial

import sleepradio as sr

SENDERS = 16


def not_alone(graph, result):
    rounds = Counter(node.output for node in result.nodes.values())
    for v, node in result.nodes.items():
        if node.output is None or rounds[node.output] > 1:
            yield f"node {v} never had a round to itself"


@sr.declare(model="cd", duplex=True, problem=sr.Problem(check=not_alone, name="contention"))
async def back_off(node, channel):
    """Try once in each window, and double it. The output is the round of the success."""
    window = 1
    while True:
        end = node.round + window
        await channel.sleep(node.rng.randrange(window))
        if not await channel.transmit():  # neither another sender nor noise
            return node.round - 1
        await channel.sleep_until(end)
        window *= 2


def reactive(graph, rng, budget=100):
    """A strategy: jam each round that has one sender, until the budget is spent."""
    left = budget

    def jam(round, senders):
        nonlocal left
        worth_it = len(senders) == 1 and left > 0
        left -= worth_it
        return worth_it

    return jam


JAMMERS = {
    "reactive": lambda budget: sr.Adversary(partial(reactive, budget=budget)),
    "blind": lambda budget: sr.Jammer(rounds=range(budget)),
}


def runs(jammer, budget, seeds):
    graph, fault = f"clique:n={SENDERS}", JAMMERS[jammer](budget)
    return [
        sr.solve(graph, back_off, faults=[fault], seed=seed, scheduler="direct")
        for seed in range(seeds)
    ]


def plot(energies, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for jammer, means in energies.items():
        values = [mean.value for mean in means.values()]
        margins = [mean.high - mean.value for mean in means.values()]
        axes.errorbar(list(means), values, margins, marker="o", capsize=3, label=f"{jammer} jammer")
    budgets = list(energies["reactive"])
    bound = [1 + budget / SENDERS for budget in budgets]
    axes.plot(budgets, bound, "--", color="grey", label="1 + T / n, the least if it reacts")
    axes.set_title(f"Exponential backoff with {SENDERS} senders, 95% intervals")
    axes.set(xlabel="the jammer's budget T, in rounds", ylabel="mean energy, in awake rounds")
    axes.legend()
    figure.savefig(path, dpi=150)


if __name__ == "__main__":
    seeds = 3 if "--quick" in sys.argv else 30
    energies = {jammer: {} for jammer in JAMMERS}
    print(f"Mean energy of {SENDERS} senders, {seeds} runs, 95% intervals")
    print(f"{'T':<6}{'reactive':<24}{'1 + T / n':<12}{'blind':<24}all delivered")
    for budget in (1, 64, 128, 256, 512):
        delivered = True
        for jammer, means in energies.items():
            solutions = runs(jammer, budget, seeds)
            means[budget] = sr.mean(solution.result.energy.mean for solution in solutions)
            delivered &= all(solutions)
        reacting, blind = (f"{means[budget]:.1f}" for means in energies.values())
        print(f"{budget:<6}{reacting:<24}{1 + budget / SENDERS:<12.1f}{blind:<24}{delivered}")
    plot(energies, "reactive_jammer.png")
    print("Wrote reactive_jammer.png")
