"""Imperfect radios, and adversaries. Each fault tells its host what it does before the run
starts, so a run without it pays nothing.

Read fault.py for what a fault can do, on_air.py for losses and noise, and on_nodes.py for starts
and deaths. functions.py calls users' own code. The engine's fault_host.py carries it all out.
"""

from .fault import Fault, Jam, Losses, Noise, attach_faults
from .functions import FaultError
from .on_air import Adversary, Jammer, Loss
from .on_nodes import Battery, Crash, LateStart, Outage

__all__ = [
    "Adversary",
    "Battery",
    "Crash",
    "Fault",
    "FaultError",
    "Jam",
    "Jammer",
    "LateStart",
    "Loss",
    "Losses",
    "Noise",
    "Outage",
    "attach_faults",
]
