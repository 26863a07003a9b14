"""Algorithm 2: an MIS without collision detection, in O(log² n log log n) energy."""

from functools import lru_cache
from typing import ClassVar

import attrs

from ...radio import Channel, Node
from ..backoff import Backoff
from ..parameters import Builtin, count, factor, switch, times_log
from .competition import Status, compete
from .energy_cap import CappedChannel, OutOfEnergy
from .mis_davies import MisDavies


@attrs.frozen(kw_only=True)
class MisNoCD(Builtin):
    """Algorithm 2: O(log² n log log n) energy without collision detection.

    Each phase has a competition, deep checks for those about to join, LowDegreeMIS for those who
    committed but did not win, and a shallow check for the rest. Members decide early, but keep
    announcing through all phases, for O(log³ n log Δ) rounds in all. Paper: Section 5.

    Attributes:
        rank_factor: The bits in a rank, per log n. The paper's beta.
        phase_factor: The most phases, per log n. The paper's C.
        backoff_factor: The iterations of a backoff, per log n. The paper's C'.
        degree_factor: The most rivals of a committed node, per log n. The paper's kappa.
        marking_factor: As in ``MisDavies``, for LowDegreeMIS.
        sample_factor: As in ``MisDavies``, for LowDegreeMIS.
        crowded_share: As in ``MisDavies``, for LowDegreeMIS.
        quiet_when_beaten: Whether a node that is beaten stops sending its rank.
        energy_cap: A node gives up after this many awake rounds in all. By default it never does.
        min_slots: The fewest slots of a backoff's iteration. The paper has 1.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("path:n=3", sr.protocols.MisNoCD.preset("tight")).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-no-cd"
    model: ClassVar[str] = "no-cd"

    rank_factor: float = factor(4, "bits in a rank, per log n", symbol="beta", tight=3)
    phase_factor: float = factor(177, "Luby phases, per log n", symbol="C", tight=3)
    backoff_factor: float = factor(26, "backoff iterations, per log n", symbol="C'", tight=3)
    degree_factor: float = factor(5, "rivals of a committed node, per log n", symbol="kappa")
    marking_factor: float = factor(8, "LowDegreeMIS: marking steps, per log n", symbol="R", tight=3)
    sample_factor: float = factor(
        33, "LowDegreeMIS: rounds an estimation level, per log n", symbol="S", tight=2
    )
    crowded_share: float = factor(
        0.125, "LowDegreeMIS: share that means crowded", symbol="theta", most=1, tight=0.2
    )
    quiet_when_beaten: bool = switch(False, "a beaten node stops sending its rank", tight=True)
    energy_cap: int | None = count(None, "give up after this many awake rounds in all", least=0)
    min_slots: int = count(2, "fewest slots a backoff iteration; the paper has 1")

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        plan = _plan(self, n, max_degree)
        return plan.phases * plan.phase_rounds

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        return await self._run(node, self._capped(node, channel))

    def _capped(self, node: Node, channel: Channel) -> Channel:
        return channel if self.energy_cap is None else CappedChannel(node, channel, self.energy_cap)

    async def _run(self, node: Node, channel: Channel) -> bool | None:
        plan = _plan(self, node.n, node.max_degree)
        deep, member = plan.deep, None
        try:
            for phase in range(1, plan.phases + 1):
                shallow_check_at = node.round + plan.phase_rounds - plan.shallow.rounds
                node.note("phase", phase=phase, stage="competition", status="undecided")
                status = await compete(
                    node, channel, deep, plan.rank_bits, plan.low_degree, self.quiet_when_beaten
                )
                member = await _try_to_join(node, channel, plan, status)
                if member is False:
                    return False
                if member:
                    node.decide(True)
                    if status is Status.WIN:  # in time for the committed nodes' deep check
                        await deep.send(node, channel)
                await channel.sleep_until(shallow_check_at)
                if member:
                    await _keep_announcing(node, channel, plan, plan.phases - phase)
                    return True
                node.note("shallow check", stage="shallow check")
                if await plan.shallow.receive(channel):
                    return False
        except OutOfEnergy:
            node.note("reached the energy cap")
            return bool(member)
        return None


async def _try_to_join(node: Node, channel: Channel, plan: "_Plan", status: Status) -> bool | None:
    """From the competition's end to the moment at which the node decides or is left undecided."""
    if status is Status.LOSE:
        return None
    node.note("deep check", stage="deep check")
    if status is Status.WIN:
        return not await plan.deep.receive(channel)
    await channel.sleep(plan.deep.rounds)  # the winners' check
    if await plan.deep.receive(channel):
        return False
    return await plan.low_degree_mis.settle(node, channel, plan.low_degree, "LowDegreeMIS")


async def _keep_announcing(node: Node, channel: Channel, plan: "_Plan", phases_left: int) -> None:
    """A member sends in every check that is left, from this phase's shallow check on."""
    for _ in range(phases_left):
        node.note("announcing", stage="shallow check")
        await plan.shallow.send(node, channel, then_sleep=plan.competition_rounds)
        node.note("announcing", stage="deep check")
        await plan.both_deep.send(node, channel, then_sleep=plan.low_degree_rounds)
    node.note("announcing", stage="shallow check")
    await plan.shallow.send(node, channel)


@attrs.frozen
class _Plan:
    """The timetable of a phase, which all nodes work out alike."""

    phases: int
    rank_bits: int
    deep: Backoff
    both_deep: Backoff
    shallow: Backoff
    low_degree: int
    low_degree_mis: MisDavies
    competition_rounds: int  # T_C
    low_degree_rounds: int  # T_G
    phase_rounds: int  # T_L


@lru_cache(maxsize=16)
def _plan(constants: MisNoCD, n: int, max_degree: int) -> _Plan:
    iterations = times_log(constants.backoff_factor, n)
    deep, both_deep, shallow = (
        Backoff(times, max_degree, min_slots=constants.min_slots)
        for times in (iterations, 2 * iterations, 1)
    )
    rank_bits = times_log(constants.rank_factor, n)
    low_degree = min(max_degree, times_log(constants.degree_factor, n))
    low_degree_mis = MisDavies(
        backoff_factor=constants.backoff_factor,
        marking_factor=constants.marking_factor,
        sample_factor=constants.sample_factor,
        crowded_share=constants.crowded_share,
    )
    competition_rounds = rank_bits * deep.rounds
    low_degree_rounds = low_degree_mis.duration(n, low_degree)
    return _Plan(
        phases=times_log(constants.phase_factor, n),
        rank_bits=rank_bits,
        deep=deep,
        both_deep=both_deep,
        shallow=shallow,
        low_degree=low_degree,
        low_degree_mis=low_degree_mis,
        competition_rounds=competition_rounds,
        low_degree_rounds=low_degree_rounds,
        phase_rounds=competition_rounds + both_deep.rounds + low_degree_rounds + shallow.rounds,
    )
