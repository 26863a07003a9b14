"""The competition of Algorithm 2. Paper: Algorithm 3, in Section 5.2."""

from enum import StrEnum

from ...radio import Channel, Node
from ..backoff import Backoff


class Status(StrEnum):
    UNDECIDED = "undecided"
    LOSE = "lose"
    COMMIT = "commit"
    WIN = "win"


async def compete(
    node: Node,
    channel: Channel,
    backoff: Backoff,
    rank_bits: int,
    committed_degree: int,
    quiet_when_beaten: bool,
) -> Status:
    """Compare a random rank with the neighbours', one backoff a bit, for ``rank_bits`` backoffs.

    A node that hears a rival at its first 0 bit loses. One that hears nobody there has few rivals
    left, so it listens to fewer slots from then on, and commits to deciding in this phase. It
    wins if it never hears anyone.
    """
    end = node.round + rank_bits * backoff.rounds
    rank = format(node.rng.getrandbits(rank_bits), f"0{rank_bits}b")
    node.note("drew a rank", rank=rank)
    status, degree_estimate, heard = Status.UNDECIDED, None, False
    for bit in rank:
        if bit == "1":
            await backoff.send(node, channel)
            continue
        heard |= bool(await backoff.receive(channel, degree_estimate))
        if status is Status.UNDECIDED:
            status = Status.LOSE if heard else Status.COMMIT
            degree_estimate = committed_degree
            node.note("lost the competition" if heard else "committed", status=status.value)
        if status is Status.LOSE or (heard and quiet_when_beaten):
            break
    await channel.sleep_until(end)
    if heard:
        return status
    node.note("won the competition", status=Status.WIN.value)
    return Status.WIN
