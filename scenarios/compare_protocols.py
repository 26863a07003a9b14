"""Compare a protocol of your own with built-in ones as the network grows. Copy it, and edit it.

    python scenarios/compare_protocols.py          # in a minute or two
    python scenarios/compare_protocols.py --quick

It writes comparison.csv and comparison.png. The runs are kept in comparison.sqlite, so after an
edit to ``elect_by_coins`` only that protocol is run again.
"""

import argparse

import sleepradio as sr


async def elect_by_coins(node: sr.Node, channel: sr.Channel, tosses_per_log_n: int = 2) -> bool:
    """Toss a coin each round: call on heads, listen on tails, and drop out on hearing a call.

    Whoever lasts joins, and says so. Fewer tosses save energy, but let neighbours tie.
    """
    tosses = tosses_per_log_n * sr.log2(node.n)
    while True:
        end = node.round + tosses
        for _ in range(tosses):
            if node.rng.random() < 0.5:
                await channel.transmit()
            elif await channel.listen():
                break
        else:
            await channel.transmit()
            return True
        await channel.sleep_until(end)
        if await channel.listen():
            return False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="two small sizes and three seeds")
    quick = parser.parse_args().quick

    results = sr.sweep(
        ["mis-cd", "mis-cd-naive", elect_by_coins],
        "udg:degree=10",
        sizes=[32, 64] if quick else [64, 256, 1024, 4096],
        parameters={"tosses_per_log_n": [1, 2]},
        seeds=3 if quick else 30,
        check="mis",
        store="comparison.sqlite",
    )
    results.export("comparison.csv")
    results.plot("comparison.png")

    print(f"{'protocol':<36}{'nodes':>6}{'max energy':>15}{'failed':>9}")
    for group in results.summary():
        name = " ".join([group.protocol, *(f"{key}={x}" for key, x in group.settings.items())])
        energy = group.energy_max
        spent = f"{energy.value:.1f} ± {energy.high - energy.value:.1f}" if energy else "-"
        failed = f"{group.invalid + group.errors}/{group.runs}"
        print(f"{name:<36}{group.nodes:>6}{spent:>15}{failed:>9}")


if __name__ == "__main__":
    main()
