"""An MIS that repairs itself.

docs/evidence/beacon.md says what is proved, and what is only measured.
"""

import math
from typing import ClassVar, NamedTuple, NoReturn

import attrs

from ..radio import Channel, Node, RadioError, Signal
from .parameters import Builtin, count

CANDIDATE, MEMBER, STUBBORN = range(3)
"""The ranks. A node ignores the beacons of a lower rank than its own."""

NAMES = 2**8
STATES = 2**22
"""A beacon is a rank, a name and a generator's state, which make at most 32 bits."""

SEARCH_PERIODS = 8
PROBATION_PERIODS = 4
FIRST_SCORE, PASSING_SCORE = 2, 6
MOST_MISSES = 16
MOST_CANDIDATE_MISSES = 4
"""A leader on probation often gives way to a rival, so its followers give up sooner."""


@attrs.frozen(kw_only=True)
class MisBeacon(Builtin):
    """Our own MIS that repairs itself after late starts, losses, crashes and movement.

    Members send beacons, each of which tells when the later ones come. Every other node follows one
    member, and wakes only for its beacons. If they stop, it searches for another member, and joins
    if it finds none. Nodes never return: they report their output as it changes.

    Attributes:
        period: The mean number of rounds between a member's beacons.
        crowd: How many members must fail a node's link test before it follows one untested.
        stubborn_after: How often a node must leave the set before it may return as stubborn.

    Example:
        >>> import sleepradio as sr
        >>> graph, protocol = sr.load_topology("clique:n=4"), sr.protocols.MisBeacon(period=16)
        >>> result = sr.run(graph, protocol, faults=["late:share=1,rounds=0:300"])
        >>> result.stopped, len(sr.check_mis(graph, result).mis)
        ('stable', 1)
    """

    name: ClassVar[str] = "mis-beacon"
    model: ClassVar[str] = "no-cd"

    period: int = count(32, "mean rounds between a member's beacons", least=8)
    crowd: int = count(6, "members that fail the link test before one is followed untested")
    stubborn_after: int = count(2, "times that a node leaves the set before it may be stubborn")

    @property
    def until(self) -> str:
        """The default end of a run: a long time without a change.

        Replacing a dead leader takes a multiple of the period. Two neighbouring members take a
        multiple of its square to hear each other. No output changes during either wait.
        """
        return f"stable:{128 * self.period + 4 * self.period**2}"

    async def __call__(self, node: Node, channel: Channel) -> NoReturn:
        device = _Device(self, node, channel)
        node.report(False)
        while True:
            leader = await device.search() or await device.probation() or await device.lead()
            await device.follow(leader)


class _Beacon(NamedTuple):
    """One beacon, from which all later ones of its sender follow."""

    round: int
    rank: int
    name: int
    state: int

    def next(self, period: int) -> "_Beacon":
        """The one after this, between half a period and one and a half periods later."""
        state = (1_664_525 * self.state + 1_013_904_223) % STATES  # it visits every state
        gap = math.ceil(period / 2) + state * (period // 2 * 2 + 1) // STATES
        return _Beacon(self.round + gap, self.rank, self.name, state)


class _Device:
    """One node's states. Each but ``follow`` returns its new leader's beacon, if it finds one."""

    def __init__(self, constants: MisBeacon, node: Node, channel: Channel) -> None:
        self.constants, self.node, self.channel = constants, node, channel
        self.period = constants.period
        self.name = node.rng.randrange(NAMES)  # only for counting a crowd, so it need not be unique
        self.rank = CANDIDATE
        self.own: _Beacon | None = None  # the next to send
        self.failed: set[int] = set()  # the names of members that failed the link test
        self.times_left = 0

    async def search(self) -> _Beacon | None:
        """Listen, for a random time that few of a node's neighbours undercut."""
        self.node.note("searching", stage="search", status="search")
        self.rank, self.own = CANDIDATE, None
        extra = math.log2(1 + self.node.rng.random() * self.node.max_degree) / 2
        return await self.watch(round((SEARCH_PERIODS + extra) * self.period))

    async def probation(self) -> _Beacon | None:
        """Send beacons and listen in between, so that rivals meet before either has joined."""
        self.node.note("found no leader", stage="probation", status="probation")
        self.own = _Beacon(self.node.round, self.rank, self.name, self.node.rng.randrange(STATES))
        return await self.watch(PROBATION_PERIODS * self.period)

    async def lead(self) -> _Beacon:
        """Be a member, until another member is heard well."""
        # Around an odd cycle of one-way links, members would displace each other for ever. That
        # ends when one that is stubborn hears one that is not.
        often_left = self.times_left >= self.constants.stubborn_after
        self.rank = STUBBORN if often_left and self.node.rng.random() < 1 / 2 else MEMBER
        self.node.note("joined", stubborn=self.rank == STUBBORN, stage="member", status="member")
        self.node.report(True)
        while not (leader := await self.watch(math.inf)):
            pass
        self.node.report(False)
        self.times_left += 1
        return leader

    async def follow(self, beacon: _Beacon) -> None:
        """Wake only for the leader's beacons, until too many in a row are missed."""
        self.node.note("following", leader=beacon.name, stage="follower", status="follower")
        self.failed.clear()
        misses = 0
        while misses < (MOST_CANDIDATE_MISSES if beacon.rank == CANDIDATE else MOST_MISSES):
            beacon = beacon.next(self.period)
            if heard := await self.listen_for(beacon):
                beacon, misses = heard, 0
            else:
                misses += 1

    async def watch(self, rounds: float) -> _Beacon | None:
        """Look out for a leader for that many rounds, not counting those of link tests."""
        while rounds > 0:
            start = self.node.round
            signal = await self.send_or_listen(rounds)
            rounds -= self.node.round - start
            if signal is None or not signal.message:
                continue
            beacon = _Beacon(self.node.round - 1, *signal.message)
            if beacon.rank < self.rank:
                continue
            # In a crowd of members nearly all beacons collide, so that no link test can pass.
            if len(self.failed) >= self.constants.crowd:
                return beacon
            if leader := await self.test_link(beacon):
                return leader
            if beacon.rank != CANDIDATE:
                self.failed.add(beacon.name)
        return None

    async def send_or_listen(self, rounds: float) -> Signal | None:
        """Send a beacon if one is due, or else listen until then. A member listens only once."""
        if self.own:
            if self.own.round == self.node.round:
                await self.send(self.own)
                return None
            rounds = min(rounds, self.own.round - self.node.round)
        listen = None if self.rank == CANDIDATE else [self.node.rng.randrange(int(rounds))]
        signal = await self.channel.receive(int(rounds), listen=listen)
        if signal.kind == "beep":
            raise RadioError("mis-beacon's beacons are messages: use the model no-cd or cd")
        return signal

    async def test_link(self, beacon: _Beacon) -> _Beacon | None:
        """Wake for a sender's beacons, and return the last if clearly more are heard than not."""
        score = FIRST_SCORE
        while 0 < score < PASSING_SCORE:
            beacon = beacon.next(self.period)
            while self.own and self.own.round <= beacon.round:
                await self.send(self.own)
            if self.node.round <= beacon.round:  # or else its own beacon took that round
                heard = await self.listen_for(beacon)
                beacon, score = (heard, score + 1) if heard else (beacon, score - 1)
        self.node.note("tested a link", sender=beacon.name, passed=score > 0)
        return beacon if score else None

    async def listen_for(self, beacon: _Beacon) -> _Beacon | None:
        """Wake for that beacon. If it is heard, return it with its sender's present rank."""
        await self.channel.sleep_until(beacon.round)
        message = (await self.channel.listen()).message
        if message and message[1:] == (beacon.name, beacon.state):
            return _Beacon(beacon.round, *message)
        return None

    async def send(self, beacon: _Beacon) -> None:
        await self.channel.sleep_until(beacon.round)
        await self.channel.transmit((self.rank, beacon.name, beacon.state))
        self.own = beacon.next(self.period)
