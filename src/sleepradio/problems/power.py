"""From awake rounds to joules, duty cycle and battery life."""

import math
from collections.abc import Hashable
from numbers import Real
from typing import Any

import attrs

from ..base.errors import ClockWarning, OptionError, warn
from ..base.public import public
from ..base.specs import read_settings, split_spec
from ..base.text import number_text, value_text
from ..emulator.result import Result

# Within these, no product of a count of rounds and a radio's quantities overflows a float.
_MOST_ROUNDS = 10**200
_LARGEST = 1e30


class _DefaultMs(float):
    """The ``round_ms`` of a radio that was given none. A flag beside it would go stale in
    ``attrs.evolve``, and be missing from old pickles."""


def _quantity(*, zero: bool = False, **options: Any) -> Any:
    """A field for a number above 0. With ``zero`` it may be 0 too."""

    def check(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        number = isinstance(value, Real) and not isinstance(value, bool)
        in_range = number and (0 < value <= _LARGEST or (zero and value == 0))
        if not in_range:
            least = "at least 0" if zero else "above 0"
            most = f" and at most {_LARGEST:g}" if number and value > _LARGEST else ""
            raise OptionError(
                f"a radio's {field.name} must be a number {least}{most}, not {value_text(value)}"
            )

    return attrs.field(validator=check, **options)


@public
@attrs.frozen
class PowerUse:
    """What a run cost one node, from its start until the run's end or its death."""

    joules: float
    duty_cycle: float
    """The share of that time in which its radio was on."""
    battery_days: float
    """How long a full battery would last at this mean current. Infinite if it drew none."""


@public
@attrs.frozen(kw_only=True)
class Radio:
    """A transceiver's currents, with the length of a round and the battery that it runs on.

    Unless ``round_ms`` is given, a round lasts the topology's ``round_seconds``, or else 1 ms.

    >>> Radio.parse("cc2420:round_ms=4").round_ms
    4.0
    """

    transmit_ma: float = _quantity(zero=True)
    listen_ma: float = _quantity(zero=True)
    sleep_ma: float = _quantity(zero=True)
    round_ms: float = _quantity(default=_DefaultMs(1))
    volts: float = _quantity(default=3.0)
    battery_mah: float = _quantity(default=2500.0)

    @classmethod
    def parse(cls, spec: str) -> "Radio":
        """From ``NAME``, ``NAME:FIELD=VALUE,...`` or, for your own, ``FIELD=VALUE,...``."""
        has_no_name = "=" in spec and ":" not in spec
        name, items = split_spec(f":{spec}" if has_no_name else spec)
        if name not in RADIOS and (name or not items):
            raise OptionError(
                f"unknown radio {name!r}: choose from {', '.join(RADIOS)}, "
                "or give your own as transmit_ma=17,listen_ma=19,sleep_ma=0.02"
            )
        fields, given = attrs.fields_dict(cls), {}
        for field, text in read_settings(items, fields, where=f"radio {spec!r}").items():
            try:
                given[field] = float(text)
            except ValueError:
                raise OptionError(f"a radio's {field} must be a number, not {text!r}") from None
        if name:
            return attrs.evolve(RADIOS[name], **given)
        if missing := [f for f in fields if fields[f].default is attrs.NOTHING and f not in given]:
            raise OptionError(f"radio {spec!r} lacks {', '.join(missing)}")
        return cls(**given)

    def seconds(self, result: Result) -> float:
        """How long the run took."""
        return result.rounds * self._round_ms_of(result) / 1000

    def _on_clock(self, round_seconds: float | None) -> "Radio":
        """This radio, with the ``round_ms`` that holds on a topology with that clock."""
        if not isinstance(self.round_ms, _DefaultMs):
            return self
        return attrs.evolve(self, round_ms=1.0 if round_seconds is None else round_seconds * 1000)

    def _clock_note(self, round_seconds: float | None) -> str | None:
        used = self._on_clock(round_seconds).round_ms
        if round_seconds is None or math.isclose(used, round_seconds * 1000):
            return None
        return (
            f"joules and seconds count the radio's {float(used):g} ms a round, but the topology "
            f"moves {round_seconds * 1000:g} ms a round: leave out round_ms to use one clock"
        )

    def _round_ms_of(self, result: Result) -> float:
        if result.rounds > _MOST_ROUNDS:
            raise OptionError(
                f"a run of {number_text(result.rounds)} rounds is too long to put in seconds "
                "and joules: leave out the radio, or set --max-rounds"
            )
        if note := self._clock_note(result.round_seconds):
            warn(note, ClockWarning)
        return self._on_clock(result.round_seconds).round_ms

    def use(self, result: Result) -> dict[Hashable, PowerUse]:
        """Each node's cost. One that has returned sleeps until the run ends."""
        round_ms = self._round_ms_of(result)
        uses = {}
        for label, node in result.nodes.items():
            end = result.rounds if node.died_at is None else node.died_at
            rounds = max(0, end - node.started_at)
            charge = (  # in mA·rounds
                node.transmits * self.transmit_ma
                + node.listens * self.listen_ma
                + (rounds - node.awake) * self.sleep_ma
            )
            uses[label] = PowerUse(
                joules=charge * round_ms * self.volts / 1e6,
                duty_cycle=node.awake / rounds if rounds else 0.0,
                battery_days=self.battery_mah * rounds / charge / 24 if charge else math.inf,
            )
        return uses


# docs/faults.md names the sources of these currents.
RADIOS = {
    "cc2420": Radio(transmit_ma=17.4, listen_ma=18.8, sleep_ma=0.02),
    "at86rf231": Radio(transmit_ma=14.0, listen_ma=12.3, sleep_ma=0.00002),
}
