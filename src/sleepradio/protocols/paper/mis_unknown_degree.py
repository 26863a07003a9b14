"""Algorithm 2 for nodes that know n but not Δ. The paper omits the details (Section 1.1)."""

from typing import ClassVar

import attrs

from ...radio import Channel, Node, subroutine
from ..backoff import Backoff
from ..parameters import factor, times_log
from .energy_cap import OutOfEnergy
from .mis_no_cd import MisNoCD


@attrs.frozen(kw_only=True)
class MisUnknownDegree(MisNoCD):
    """Algorithm 2 with the guesses 2, 4, 16, 256, ... for Δ, which it never reads.

    A guess that is too small can put neighbours in the set, so each output is tentative. Those in
    it look for each other with backoffs that are wide enough for any degree. Whoever finds no
    conflict joins and announces it, and all who are left go on to the next guess.

    It has the parameters of ``MisNoCD``, and one more.

    Attributes:
        conflict_factor: The iterations in which to find a conflict, per log n.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("path:n=3", sr.protocols.MisUnknownDegree.preset("tight")).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-unknown-degree"

    conflict_factor: float = factor(26, "iterations to find a conflict, per log n", tight=4)

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        checks = sum(backoff.rounds for backoff in self._checks(n))
        return sum(MisNoCD.duration(self, n, guess) + checks for guess in guesses(n))

    async def _run(self, node: Node, channel: Channel) -> bool | None:
        """All guesses share ``channel``, and so one energy cap."""
        (conflict, announcement), member = self._checks(node.n), False
        try:
            for guess in guesses(node.n):
                node.note("guess", guess=guess)
                rounds = MisNoCD.duration(self, node.n, guess)
                tentative = await subroutine(
                    super()._run, node, channel, rounds=rounds, max_degree=guess
                )
                node.note("conflict check", stage="conflict check", tentative=tentative)
                if not tentative:
                    await channel.sleep(conflict.rounds)
                elif member := not await conflict.exchange(node, channel):
                    node.decide(True)
                    await announcement.send(node, channel)
                    return True
                if await announcement.receive(channel):
                    return False
        except OutOfEnergy:
            node.note("reached the energy cap")
            return member
        return None

    def _checks(self, n: int) -> tuple[Backoff, Backoff]:
        return (
            Backoff(times_log(self.conflict_factor, n), n),
            Backoff(times_log(self.backoff_factor, n), n),
        )


def guesses(n: int) -> list[int]:
    """2^(2^i), ending with n.

    >>> guesses(1024)
    [2, 4, 16, 256, 1024]
    """
    found, guess = [], 2
    while guess < n:
        found.append(guess)
        guess *= guess
    return [*found, n]
