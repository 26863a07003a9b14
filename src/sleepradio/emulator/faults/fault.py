"""What a fault is, and all that it can do to a run."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, ClassVar, Protocol, Self

import attrs

from ...base.types import NxGraph
from ...radio import Message
from ..calls.long_calls import first_from, mask_between
from ..network import Network

Losses = Callable[[int, int, int, int], int]
"""(sender, listener, start, mask) -> the part of the mask that misses the listener."""

Jam = Callable[[int, dict[int, Message]], Collection[int]]
"""(round, each sender's message) -> the listeners that get noise in that round."""


@attrs.frozen
class Noise:
    """Noise at ``victims``, on ``frequencies`` and in ``rounds``. ``None`` stands for all."""

    victims: set[int]
    frequencies: Sequence[int] | None
    rounds: Sequence[int] | None
    sounds: Callable[[int, int, int], int]
    """(listener, start, mask) -> the part of the mask in which it does sound."""

    def jams(self, listener: int, start: int, mask: int) -> int:
        if listener not in self.victims:
            return 0
        if self.rounds is not None:
            mask &= mask_between(self.rounds, start, start + mask.bit_length())
        return self.sounds(listener, start, mask)

    def next_chance(self, listener: int, round: int) -> int | None:
        """The first round from this one on in which it might sound."""
        if listener not in self.victims:
            return None
        return round if self.rounds is None else first_from(self.rounds, round)


class Host(Protocol):
    """All that a fault can do to a run. Nodes are indices into ``network``."""

    graph: NxGraph
    network: Network

    def lose(self, losses: Losses) -> None: ...
    def jam(self, noise: Noise) -> None: ...
    def add_adversary(self, jam: Jam) -> None: ...
    def delay(self, node: int, round: int) -> None: ...
    def start_on_signal(self, node: int, latest: int | None) -> None: ...
    def interrupt(self, node: int, rounds: range) -> None: ...
    def crash(self, node: int, round: int) -> None: ...
    def limit_energy(self, awake_rounds: int) -> None: ...


class Fault(ABC):
    """``str(fault)`` is its form on the command line."""

    kind: ClassVar[str]
    function: Callable[..., Any] | None = None
    """The user's own code behind this fault, if there is any."""
    source: str | None = None
    """That code as ``file.py:name``, if it came from a spec."""

    def with_function(self, function: Callable[..., Any], source: str | None = None) -> Self:
        """Copy a fault that has a ``function``, with another in its place.

        Args:
            function: The new function of ``(graph, rng)``.
            source: That function as ``file.py:name``, for the fault's spec.

        Returns:
            The new fault.
        """
        return attrs.evolve(self, function=function, source=source)  # type: ignore[misc]

    @abstractmethod
    def _attach(self, host: Host, key: str) -> None:
        """``key`` is the source of this fault's randomness."""


def attach_faults(faults: Iterable[Fault], host: Host, seed: int) -> None:
    """Each fault is keyed on its kind and its place within that kind, so that adding a fault of
    another kind leaves its draws alone. Late starts come first, as deaths depend on them."""
    seen: Counter[str] = Counter()
    for fault in sorted(faults, key=lambda fault: fault.kind != "late"):
        seen[fault.kind] += 1
        fault._attach(host, f"{seed}/{fault.kind}/{seen[fault.kind]}")
