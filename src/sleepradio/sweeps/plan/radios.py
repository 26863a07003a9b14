"""The spec by which a sweep shows a radio, finds its runs in a store, and repeats them."""

import attrs

from ...emulator.power import RADIOS, Radio

_ALWAYS_IN_SPEC = ("transmit_ma", "listen_ma", "sleep_ma", "round_ms", "volts", "battery_mah")
"""Stores know a radio of the user's by a spec with these. Others are there only if set."""
_LONG = 1e6  # seconds: a round that any idle listen fits


def radio_spec(radio: Radio, has_clock: bool) -> str:
    """If the topology ``has_clock``, a ``round_ms`` in the spec overrides it, even one of 1."""
    values = attrs.asdict(radio)
    if has_clock and radio._on_clock(_LONG) != radio._on_clock(2 * _LONG):  # it follows the clock
        del values["round_ms"]
    specs = []
    for name, known in RADIOS.items():
        changes = [
            f"{key}={x}"
            for key, x in values.items()
            if x != getattr(known, key) or (has_clock and key == "round_ms")
        ]
        same_currents = not any(change.partition("=")[0].endswith("_ma") for change in changes)
        if same_currents and (known.kbps is None or radio.kbps is not None):
            specs.append((len(changes), f"{name}:{','.join(changes)}" if changes else name))
    if specs:
        return min(specs)[1]
    fields = attrs.fields_dict(Radio)
    return ",".join(
        f"{key}={x}"
        for key, x in values.items()
        if key in _ALWAYS_IN_SPEC or x != fields[key].default
    )
