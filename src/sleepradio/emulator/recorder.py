"""The seam at which tracing attaches."""

from collections.abc import Mapping

from ..radio import Message, Signal
from .calls.signals import Reception
from .result import Result
from .setup import Setup


class Recorder:
    """A recorder is told all that happens in a run. This one ignores it: override what you need.

    Nodes are indices into ``setup.network``, and rounds are on the run's clock. In a mask, bit
    ``i`` stands for round ``start + i``. A radio call is reported when it ends, or when the
    run's end or a fault cuts it short, with only the rounds that took place. One node's events
    come in order. The order between nodes depends on the scheduler.
    """

    def begin(self, setup: Setup) -> None:
        """The run is about to start."""

    def started(self, node: int, round: int) -> None:
        """The node's code begins, or begins afresh after an outage."""

    def dormant(self, node: int, round: int) -> None:
        """From this round on, a node that has not started waits for a signal to start it."""

    def woken(self, node: int, round: int, signal: Signal, senders: int) -> None:
        """A node that has not started heard this, as in ``listened``. It starts a round later."""

    def restored(self, node: int, round: int) -> None:
        """An outage is over. The node starts, unless it is flat or still waits to be woken."""

    def slept(self, node: int, start: int, length: int) -> None:
        """A ``sleep`` or ``sleep_until`` of at least one round."""

    def waited(self, node: int, start: int, length: int) -> None:
        """Part of a ``receive``: it listened in each of these rounds, and nothing arrived.

        The other parts come as ``listened``, ``window`` and ``slept``.
        """

    def tuned(self, node: int, round: int, sequence: tuple[int, ...]) -> None:
        """From now on, the node is on ``sequence[r % len(sequence)]`` in round r."""

    def overheard(self, node: int, round: int, signal: Signal, senders: int) -> None:
        """What a sender heard under duplex, as in ``listened``. Comes before ``transmitted``."""

    def transmitted(self, node: int, round: int, message: Message) -> None:
        """A single ``transmit``."""

    def listened(self, node: int, round: int, signal: Signal, senders: int) -> None:
        """One round's listen. ``senders`` is 0 for none, 1 if one was decoded, 2 for a clash."""

    def window(
        self,
        node: int,
        start: int,
        length: int,
        sent: int,
        listened: int,
        message: Message,
        reception: Reception,
    ) -> None:
        """A ``window``, with masks of the rounds in which it really sent and listened."""

    def lost(self, node: int, start: int, mask: int, sender: int) -> None:
        """``sender``'s transmissions missed the listener. Comes before the call's own event."""

    def fate(
        self, node: int, start: int, mask: int, sender: int, cause: str, figure: float | None
    ) -> None:
        """What the air did with ``sender``'s transmissions. Comes before the call's own event.

        Senders on another frequency, or whose link is down, have no fate.

        ========== ============================================== ======================
        cause      meaning                                        figure
        ========== ============================================== ======================
        faded      It did not arrive                              The link's pdr
        garbled    It was alone, or captured, but was not decoded The link's pdr
        captured   It was the strongest of several, by enough     dB over all the others
        uncaptured It was the strongest, but not by enough        dB over all the others
        decoded    It was the strongest, with enough SINR         The SINR
        drowned    It was the strongest, with too little          The SINR
        ========== ============================================== ======================
        """

    def jammed(self, node: int, start: int, mask: int) -> None:
        """Noise reached the listener. Comes before the call's own event."""

    def adversary_jammed(self, node: int, start: int, mask: int) -> None:
        """An adversary made this part of the noise that ``jammed`` has just given."""

    def noted(self, node: int, round: int, text: str, fields: Mapping[str, object]) -> None:
        """A ``note``."""

    def reported(self, node: int, round: int, value: object) -> None:
        """A report changed the node's output. It may do so several times in one round."""

    def decided(self, node: int, round: int, value: object) -> None:
        """The node's decision."""

    def ended(self, node: int, round: int, cause: str) -> None:
        """The node is silent from ``round`` on: ``"returned"``, ``"crash"`` or ``"battery"``.

        An ``"outage"`` also clears its output and its tuning, and may follow ``"returned"``.
        """

    def end(self, round: int, outcome: Result | BaseException) -> None:
        """The run is over, or an exception (Ctrl-C included) broke it off. Always called."""
