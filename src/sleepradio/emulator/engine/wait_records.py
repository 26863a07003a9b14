"""Telling a recorder of the rounds of a watch in which nothing arrived, in few pieces."""

from ..calls.long_calls import Wait
from ..calls.signals import NOTHING
from ..recorder import Recorder
from .interference import Interference

_LONGEST_MASK = 2**22


def record_until(recorder: Recorder, interference: Interference, watch: Wait, end: int) -> None:
    """Noise that no-CD hides takes a draw for each round, so a long stretch goes without it."""
    node = watch.owner
    noisy = interference.noises and end - watch.recorded <= _LONGEST_MASK
    while (start := watch.recorded) < end:
        send, awake = watch.next_send(start), watch.next_awake(start)
        send, awake = (end if round is None else min(round, end) for round in (send, awake))
        if awake > start:
            watch.recorded = awake
            recorder.slept(node, start, awake - start)
            continue
        waits = watch.listens is None and (send == end or send - start > _LONGEST_MASK)
        watch.recorded = stop = send if waits else min(end, start + _LONGEST_MASK)
        listened = watch.listened(start, stop) if noisy or not waits else 0
        if noisy and (jammed := interference.jammed(node, watch.tuning, start, listened)):
            recorder.jammed(node, start, jammed)
        if waits:
            recorder.waited(node, start, stop - start)
        else:
            sent, message = watch.sent(start, stop), watch.signal.message
            recorder.window(node, start, stop - start, sent, listened, message, NOTHING)
