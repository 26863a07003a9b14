"""What faults do to the air, and the account of each transmission that a trace gets."""

from collections import defaultdict
from operator import itemgetter

from ..calls.signals import SILENCE, Arrival, overlay
from ..calls.tuning import Tuning
from ..faults import Losses, Noise
from ..recorder import Recorder


class Interference:
    """The ``Scene`` that rules see. In a mask, bit 0 stands for round ``start``."""

    def __init__(self, recording: bool) -> None:
        self.losses: list[Losses] = []
        self.noises: list[Noise] = []
        self.recording = recording
        self.fates: dict[int, list[tuple[int, int, int, str, float | None]]] = defaultdict(list)
        """Each listener's (start, mask, sender, cause, figure), until its call is recorded."""

    def arriving(self, sender: int, listener: int, start: int, mask: int) -> int:
        """The part of a sender's mask that no fault loses."""
        lost = 0
        for losses in self.losses:
            lost |= losses(sender, listener, start, mask)
        if lost and self.recording:
            self.record_fate(listener, start, lost, sender, "loss")
        return mask ^ lost

    def jammed(self, listener: int, tuning: Tuning, start: int, mask: int) -> int:
        jammed = 0
        for noise in self.noises:
            exposed = mask
            if noise.frequencies is not None:
                exposed = sum(tuning.on(f, start, mask) for f in noise.frequencies)
            jammed |= noise.jams(listener, start, exposed)
        return jammed

    def next_chance(self, listener: int, tuning: Tuning, round: int) -> int | None:
        """The first round from this one on in which noise might reach the listener."""
        rounds = [
            noise.next_chance(listener, round)
            for noise in self.noises
            if noise.frequencies is None or tuning.patterns.keys() & noise.frequencies
        ]
        return min((found for found in rounds if found is not None), default=None)

    def record_fate(
        self,
        listener: int,
        start: int,
        mask: int,
        sender: int,
        cause: str,
        figure: float | None = None,
    ) -> None:
        """Keep a fate for the recorder, whose ``fate`` lists the causes. Needs ``recording``."""
        if mask:
            self.fates[listener].append((start, mask, sender, cause, figure))

    def flush_fates(self, recorder: Recorder, listener: int, start: int, listened: int) -> None:
        """Hand over a call's fates, as far as it really listened."""
        parts: dict[tuple[int, str, float | None], list[Arrival]] = {}
        fates = sorted(self.fates.pop(listener), key=itemgetter(0))
        for first, mask, sender, cause, figure in fates:
            parts.setdefault((sender, cause, figure), []).append((first - start, mask, SILENCE))
        for sender, cause, figure in sorted(parts, key=itemgetter(0, 1)):
            if mask := overlay(parts[sender, cause, figure])[0] & listened:
                if cause == "loss":
                    recorder.lost(listener, start, mask, sender)
                else:
                    recorder.fate(listener, start, mask, sender, cause, figure)
