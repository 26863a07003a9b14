"""From awake rounds to joules, duty cycle and battery life."""

import math
from collections.abc import Hashable, Iterator
from numbers import Real
from typing import Any

import attrs

from ..base.constants import SLACK
from ..base.errors import ClockWarning, FrameWarning, OptionError, warn
from ..base.public import public
from ..base.specs import read_settings, split_spec
from ..base.text import number_text, safe_repr, value_text
from .node_result import NodeResult
from .result import Result

# Within these, no product of a count of rounds and a radio's quantities overflows a float.
_MOST_ROUNDS = 10**200
_LARGEST = 1e30


class _DefaultMs(float):
    """The ``round_ms`` of a radio that was given none. A flag beside it would go stale in
    ``attrs.evolve``, and be missing from old pickles."""


def _quantity(*, zero: bool = False, **options: Any) -> Any:
    """A field for a number above 0. With ``zero`` it may be 0 too."""

    def check(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        if value is None and field.default is None:
            return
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
    """What a run cost one node, from its start until the run's end or its death.

    The rounds of its outages do not count.

    Attributes:
        joules: The energy that it drew.
        duty_cycle: The share of that time in which its radio was on.
        battery_days: How long a full battery would last at this mean current. Infinite if it drew
            none.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def listen_once(node, channel):
        ...     await channel.window(100, listen=[0])
        >>> result = sr.run(nx.empty_graph(1), listen_once)
        >>> use = sr.Radio.parse("cc2420").use(result)[0]
        >>> use.duty_cycle, round(use.battery_days)
        (0.01, 501)
    """

    joules: float
    duty_cycle: float
    battery_days: float


@public
@attrs.frozen(kw_only=True)
class Radio:
    """A transceiver's currents, with the length of a round and the battery that it runs on.

    Without ``kbps``, the radio is on for the whole of each awake round. With it, the radio is on
    only for its frames and idle listens, and the run needs it too: ``run(..., radio=radio)``.

    Attributes:
        transmit_ma: The current while it transmits.
        listen_ma: The current while it listens or receives.
        sleep_ma: The current at all other times.
        round_ms: The length of a round. By default the topology's ``round_seconds``, or else 1 ms.
        volts: The supply's voltage.
        battery_mah: The battery's capacity.
        kbps: The rate in kbit/s at which a frame is sent and received.
        overhead_bytes: What a frame has besides its message, which is rounded up to whole bytes.
        idle_ms: How long a listen lasts that decodes nothing. By default the whole round.

    Raises:
        OptionError: A field is out of range, or ``idle_ms`` is longer than the round.

    Example:
        >>> import sleepradio as sr
        >>> sr.Radio.parse("cc2420:round_ms=4").round_ms
        4.0
        >>> sr.Radio.parse("cc2420-tsch").kbps
        250.0
    """

    transmit_ma: float = _quantity(zero=True)
    listen_ma: float = _quantity(zero=True)
    sleep_ma: float = _quantity(zero=True)
    round_ms: float = _quantity(default=_DefaultMs(1))
    volts: float = _quantity(default=3.0)
    battery_mah: float = _quantity(default=2500.0)
    kbps: float | None = _quantity(default=None)
    overhead_bytes: float = _quantity(zero=True, default=0)
    idle_ms: float | None = _quantity(zero=True, default=None)

    def __attrs_post_init__(self) -> None:
        if self.kbps is not None and self.kbps < 1 / _LARGEST:
            raise OptionError(f"a radio's kbps must be at least {1 / _LARGEST:g}, not {self.kbps}")
        if self.idle_ms is None or isinstance(self.round_ms, _DefaultMs):  # the clock may yet come
            return
        if self.idle_ms > self.round_ms * SLACK:
            raise OptionError(
                f"a radio's idle_ms of {float(self.idle_ms):g} is longer than the round, which "
                f"lasts {float(self.round_ms):g} ms: lower idle_ms, or lengthen the round"
            )

    @classmethod
    def parse(cls, spec: str) -> "Radio":
        """Make a radio from its spec, as ``--radio`` takes it.

        Args:
            spec: ``NAME``, ``NAME:FIELD=VALUE,...`` or, for your own, ``FIELD=VALUE,...``. The
                names are ``cc2420``, ``at86rf231``, ``cc2420-tsch`` and ``at86rf231-tsch``.

        Returns:
            The radio.
        """
        has_no_name = "=" in spec and ":" not in spec
        name, items = split_spec(f":{spec}" if has_no_name else spec)
        if name not in RADIOS and (name or not items):
            raise OptionError(
                f"unknown radio {name!r}: choose from {', '.join(RADIOS)}, "
                "or give your own as transmit_ma=17,listen_ma=19,sleep_ma=0.02"
            )
        fields = attrs.fields_dict(cls)
        given: dict[str, Any] = {}
        for field, text in read_settings(items, fields, where=f"radio {spec!r}").items():
            try:
                is_unset = text.lower() == "none" and fields[field].default is None
                given[field] = None if is_unset else float(text)
            except ValueError:
                raise OptionError(f"a radio's {field} must be a number, not {text!r}") from None
        if name:
            return attrs.evolve(RADIOS[name], **given)
        if missing := [f for f in fields if fields[f].default is attrs.NOTHING and f not in given]:
            raise OptionError(f"radio {spec!r} lacks {', '.join(missing)}")
        return cls(**given)

    def seconds(self, result: Result) -> float:
        """Work out how long a run took on this radio.

        Args:
            result: The run's result.

        Returns:
            Its length in seconds.
        """
        return result.rounds * self._round_ms_of(result) / 1000

    def _on_clock(self, round_seconds: float | None) -> "Radio":
        """This radio, with the ``round_ms`` that holds on a topology with that clock."""
        if not isinstance(self.round_ms, _DefaultMs):
            return self
        round_ms = self.round_ms if round_seconds is None else round_seconds * 1000
        return attrs.evolve(self, round_ms=float(round_ms))

    def _clock_note(self, round_seconds: float | None) -> str | None:
        used = self._on_clock(round_seconds).round_ms
        if round_seconds is None or math.isclose(used, round_seconds * 1000):
            return None
        return (
            f"joules and seconds count the radio's {float(used):g} ms a round, but the topology "
            f"moves {round_seconds * 1000:g} ms a round: leave out round_ms to use one clock"
        )

    def _caveats(self, result: Result) -> Iterator[tuple[str, type[Warning]]]:
        if note := self._clock_note(result.round_seconds):
            yield note, ClockWarning
        if self.kbps is None:
            if self.overhead_bytes or self.idle_ms is not None:
                yield "without kbps, overhead_bytes and idle_ms have no effect", FrameWarning
            return
        round_ms = self._on_clock(result.round_seconds).round_ms
        room = math.floor(round_ms * self.kbps / 8 * SLACK - self.overhead_bytes)
        if (result.max_message_bytes or 0) > max(0, room):
            note = (
                f"a frame does not fit its round: {float(round_ms):g} ms at {float(self.kbps):g} "
                f"kbit/s hold a message of at most {max(0, room):,} bytes. It is charged in full, "
                "so the run takes too few seconds, and duty cycles are too high: lengthen the round"
            )
            yield note, FrameWarning

    def _notes(self, result: Result) -> list[str]:
        """What to know of this radio's figures for that result."""
        return [note for note, _ in self._caveats(result)]

    def _noted(self, result: Result) -> Result:
        """The result with those notes. It warns of each that is new."""
        for note, category in self._caveats(result):
            if note not in result.notes:
                warn(note, category)
                result = attrs.evolve(result, notes=(*result.notes, note))
        return result

    def _round_ms_of(self, result: Result) -> float:
        if result.rounds > _MOST_ROUNDS:
            raise OptionError(
                f"a run of {number_text(result.rounds)} rounds is too long to put in seconds "
                "and joules: leave out the radio, or set --max-rounds"
            )
        self._noted(result)
        return self._on_clock(result.round_seconds).round_ms

    def use(self, result: Result) -> dict[Hashable, PowerUse]:
        """Work out what a run cost each node. One that has returned sleeps until the run ends.

        Args:
            result: A run's result. If this radio has ``kbps``, the run must have had a radio.

        Returns:
            A ``PowerUse`` for each label.

        Raises:
            OptionError: The result lacks the counts that ``kbps`` needs, or is one round's.
        """
        if result.round is not None:
            raise OptionError("result.at(...) has no energy of its own: use the whole result")
        round_ms = self._round_ms_of(result)
        uses = {}
        for label, node in result.nodes.items():
            rounds = _rounds_up(node, result.rounds)
            sending, listening = self._rounds_on(node, round_ms)
            charge = (  # in mA·rounds
                sending * self.transmit_ma
                + listening * self.listen_ma
                + max(0, rounds - (sending + listening)) * self.sleep_ma
            )
            uses[label] = PowerUse(
                joules=charge * round_ms * self.volts / 1e6,
                duty_cycle=(sending + listening) / rounds if rounds else 0.0,
                battery_days=self.battery_mah * rounds / charge / 24 if charge else math.inf,
            )
        return uses

    def _rounds_on(self, node: NodeResult, round_ms: float) -> tuple[float, float]:
        """For how many rounds' time the radio transmitted, and for how many it listened."""
        if self.kbps is None:
            return node.transmits, node.listens
        if node.received is None or node.bytes_sent is None or node.bytes_received is None:
            raise OptionError(
                "this radio has kbps, so it needs counts of frames and bytes, which the result "
                "lacks: run it again with radio=radio"
            )
        byte = 8 / self.kbps / round_ms
        idle = 1 if self.idle_ms is None else self.idle_ms / round_ms
        sending = (node.bytes_sent + node.transmits * self.overhead_bytes) * byte
        receiving = (node.bytes_received + node.received * self.overhead_bytes) * byte
        return sending, receiving + (node.listens - node.received) * idle


def _rounds_up(node: NodeResult, rounds: int) -> int:
    """The rounds in which it drew current: from its start to its end, without its outages."""
    start, end = node.started_at, rounds if node.died_at is None else node.died_at
    if start is None:
        return 0
    down = sum(max(0, min(down.stop, end) - max(down.start, start)) for down in node.outages)
    return max(0, end - start - down)


def radio_for_run(radio: object, round_seconds: float | None) -> Radio | None:
    """What ``run`` was given as its radio, checked against the topology's clock."""
    if not isinstance(radio, Radio | str | None):
        raise OptionError(f"radio takes a Radio or a spec such as cc2420, not {safe_repr(radio)}")
    radio = Radio.parse(radio) if isinstance(radio, str) else radio
    if radio is not None:
        radio._on_clock(round_seconds)
    return radio


# docs/reference/radios.md names the sources of these currents and times.
RADIOS = {
    "cc2420": Radio(transmit_ma=17.4, listen_ma=18.8, sleep_ma=0.02),
    "at86rf231": Radio(transmit_ma=14.0, listen_ma=12.3, sleep_ma=0.00002),
}
RADIOS |= {
    f"{name}-tsch": attrs.evolve(
        radio, round_ms=_DefaultMs(10), kbps=250.0, overhead_bytes=8, idle_ms=2.2
    )
    for name, radio in RADIOS.items()
}
