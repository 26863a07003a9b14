"""What a device sees: itself, the channel, and the signals that reach it.

This is all that a protocol needs. Read node.py, channel.py and signal.py, then slots.py for
schedules, and subroutine.py for running one protocol inside another.
"""

from .channel import Channel, ForwardingChannel, RadioError
from .node import Node, Protocol, log2
from .signal import Message, Signal, SignalKind
from .slots import Slots
from .subroutine import subroutine

__all__ = [
    "Channel",
    "ForwardingChannel",
    "Message",
    "Node",
    "Protocol",
    "RadioError",
    "Signal",
    "SignalKind",
    "Slots",
    "log2",
    "subroutine",
]
