"""The names of emulator/power.py, until nothing imports them from here."""

from ..emulator.power import RADIOS, PowerUse, Radio

__all__ = ["RADIOS", "PowerUse", "Radio"]
