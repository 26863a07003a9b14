"""From a protocol's code to a paper's growth rate, comparison, tail plot and table.

    python scenarios/matching.py          # in a few minutes
    python scenarios/matching.py --quick

The protocol is the maximal matching of Dani, Gupta, Hayes and Pettie, "Wake up and join me!"
(arXiv:2104.09096). docs/evidence/statistics.md has the results, and says what was checked against
the paper. It writes matching.png, matching-tail.png and matching.tex, and keeps its runs in
matching.sqlite.
"""

import argparse

import sleepradio as sr


def faults_in_matching(graph, result):
    """Each node's output is its partner, or ``None``. The labels are the identifiers."""
    partner = {label: node.output for label, node in result.nodes.items()}
    for label, other in partner.items():
        if other is not None and not (graph.has_edge(label, other) and partner[other] == label):
            yield f"{label} names {other}, which is no neighbour that names it back"
    for one, other in graph.edges:
        if partner[one] is None and partner[other] is None:
            yield f"the neighbours {one} and {other} are both unmatched"


MATCHING = sr.Problem(sr.Identifiers(), faults_in_matching, name="maximal matching")


async def recruit(me: int, channel: sr.Channel) -> int | None:
    """Call out, listen for one answer, and confirm it."""
    await channel.transmit(me)
    answer = (await channel.listen()).message
    if answer is None or answer[0] != me:
        return None
    await channel.transmit(answer)
    return answer[1]


async def accept(me: int, channel: sr.Channel) -> int | None:
    """Listen for one call, answer it, and listen for its confirmation."""
    caller = (await channel.listen()).message
    if caller is None:
        return None
    await channel.transmit((caller, me))
    return caller if (await channel.listen()).message == (caller, me) else None


async def match(node: sr.Node, channel: sr.Channel, steps_factor: int, rate) -> int | None:
    """Join each step of three rounds with a probability of ``rate(share of steps left)``."""
    steps = steps_factor * node.max_degree * sr.log2(node.n)
    for step in range(steps):
        if node.rng.random() < rate(1 - step / steps):
            await channel.sleep_until(3 * step)
            role = node.rng.choice([recruit, accept])
            if (partner := await role(node.input, channel)) is not None:
                return partner
    return None


@sr.declare(model="no-cd", problem=MATCHING)
async def rising_rate(node: sr.Node, channel: sr.Channel, steps_factor: int = 20) -> int | None:
    """The paper's: nodes wake more often as fewer are left to collide with."""
    degree = node.max_degree
    return await match(node, channel, steps_factor, lambda left: 1 / (2 + 3 * left * degree))


@sr.declare(model="no-cd", problem=MATCHING)
async def fixed_rate(node: sr.Node, channel: sr.Channel, steps_factor: int = 20) -> int | None:
    """A simpler variant, which always wakes at a rate that suits a full neighbourhood."""
    return await match(node, channel, steps_factor, lambda left: 1 / node.max_degree)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="small graphs and three seeds")
    quick = parser.parse_args().quick
    results = sr.sweep(
        [fixed_rate, rising_rate],
        "regular:degree=4" if quick else "regular:degree=8",
        sizes=[8, 16, 32] if quick else [64, 128, 256, 512, 1024],
        n="exact",
        seeds=3 if quick else 100,
        jobs=0 if quick else None,
        store="matching.sqlite",
    )
    growth = results.fit("energy_max")
    print(growth, results.compare("energy_max"), results.compare("failed"), sep="\n\n")
    results.plot("matching.png", fit=growth)
    results.plot("matching-tail.png", kind="tail")
    results.table("matching.tex")


if __name__ == "__main__":
    main()
