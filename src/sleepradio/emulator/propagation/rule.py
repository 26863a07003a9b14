"""The seam for propagation: a description that users hold, and the rule that it gives a run."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any, ClassVar, NamedTuple, Protocol, cast

import attrs

from ...base.errors import OptionError, PropagationWarning, warn
from ...base.text import safe_repr
from ...base.types import NxGraph
from ...base.values import to_jsonable
from ...radio import Signal
from ..calls.long_calls import LongCall
from ..calls.signals import Arrival
from ..network import Network, label_texts
from .reach import Reach

ROUNDING = 1e-6
"""Shortcuts apply only this far (relatively) from a threshold, where rounding cannot matter."""
TIE_DB = 1e-9
"""A margin of exactly ``capture_db`` must not depend on rounding."""


class Reaching(NamedTuple):
    """A transmission that arrives at a listener, with its link's values in that round."""

    pdr: float
    rssi: float | None
    passes: bool
    """Whether the link's draw lets it be decoded."""


_PERFECT = Reaching(1.0, None, True)


class Scene(Protocol):
    """What a rule needs of the run around it. In a mask, bit 0 stands for round ``start``."""

    recording: bool
    """Whether somebody records the run. Only then is ``record_fate`` called."""

    @property
    def losses(self) -> Collection[object]:
        """If there are none, ``arriving`` need not be called."""

    def arriving(self, sender: int, listener: int, start: int, mask: int) -> int:
        """The part of a sender's mask that no fault loses."""

    def record_fate(
        self,
        listener: int,
        start: int,
        mask: int,
        sender: int,
        cause: str,
        figure: float | None = None,
    ) -> None:
        """Keep what the air did with a transmission, for ``Recorder.fate``."""


class Rule(ABC):
    """Who decodes whom, on one frequency. It knows no model, no jammer and no clock, and its
    randomness is a pure function of the seed, the link and the round."""

    reaches_everywhere: ClassVar[bool] = False
    """Whether senders that are not ``sources`` count too, or all nodes are ``sources``.

    Then ``Air`` makes no call of ``mask``.
    """

    facts: Mapping[str, object] = {}
    """The rule's settings, for a trace."""
    notes: tuple[str, ...] = ()
    """What the rule approximates, in words for the result."""

    def __init__(
        self,
        network: Network,
        sources: Sequence[Collection[int]],
        hearers: Sequence[Collection[int]] | None = None,
    ) -> None:
        self.labels = network.labels
        self.texts = network.texts
        self.sources = sources
        """For each node, those that have a link to it."""
        self.hearers = sources if hearers is None else hearers
        """For each node, those to which it has a link."""
        self.max_degree = max(map(len, sources), default=0)

    @property
    def capture_db(self) -> float | None:
        """By how much the strongest of several arrivals must beat the others, if it can at all."""
        return cast("float | None", self.facts.get("capture_db"))

    def warn(self, caveats: Iterable[str]) -> None:
        """Warn of each caveat, and keep it as a note, so that every report of the run has it."""
        for caveat in caveats:
            self.notes += (caveat,)
            warn(caveat, PropagationWarning)

    @abstractmethod
    def round(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal], scene: Scene
    ) -> list[Signal]:
        """What each listener gets: ``SILENCE``, ``COLLISION``, or the message that it decodes.

        ``sent`` is never empty. Under duplex a listener may be in it, and does not hear itself.
        """

    def mask(
        self,
        listener: int,
        frequency: int,
        start: int,
        arrivals: list[Arrival],
        senders: Sequence[LongCall],
        scene: Scene,
    ) -> tuple[int, int, list[Arrival]]:
        """``round`` for many rounds at once. ``arrivals`` are in order, and from ``senders``.

        Returns masks of the rounds that are not silent and of the clashes among them, and the
        arrivals for the other rounds, in which the last of several is the one that is decoded.
        """
        raise NotImplementedError

    def reaching(
        self, sender: int, listener: int, frequency: int, now: int, scene: Scene
    ) -> Reaching | None:
        """How one of the listener's ``sources`` arrives, if it does. For concurrent.py."""
        return _PERFECT if not scene.losses or scene.arriving(sender, listener, now, 1) else None

    def joined_round(
        self,
        now: int,
        listeners: list[int],
        sent: dict[int, Signal],
        message_of: Mapping[int, int],
        scene: Scene,
    ) -> list[Signal]:
        """``round``, where senders with the same ``message_of`` count as one. Only a rule that
        ``reaches_everywhere`` needs it: concurrent.py serves the others through ``reaching``."""
        raise NotImplementedError

    def next_up(self, sender: int, listener: int, round: int) -> int | None:
        """The first round from this one on in which that link is up."""
        return round

    def links(self) -> Iterator[tuple[int, int, Any, Any, list[range] | None]]:
        """(sender, listener, pdr, rssi, up) for a trace, unless they are the graph's edges."""
        return iter(())

    def reach(self) -> Reach:
        return Reach(self.labels, self.sources)


class Propagation(ABC):
    """An attrs class, whose fields are the settings in its spec. ``str`` gives that spec."""

    __slots__ = ()

    kind: ClassVar[str]

    @abstractmethod
    def _bind(self, graph: NxGraph, network: Network, seed: int, frequencies: int) -> Rule:
        """Check what it reads from the graph, and make the rule for one run."""

    def needs(self, graph: NxGraph) -> object:
        """Gather what it reads besides labels and edges, so that a sweep can tell graphs apart.

        Args:
            graph: The graph of a run.

        Returns:
            Plain data, in a fixed order.
        """
        return None

    @property
    def spec(self) -> str | None:
        """What ``--propagation`` takes for it, if a command line can name it."""
        return str(self)

    def __str__(self) -> str:
        values = {field: getattr(self, field.name) for field in attrs.fields(type(self))}  # type: ignore[arg-type]
        settings = [
            f"{field.name}={str(value).removesuffix('.0')}"
            for field, value in values.items()
            if field.repr and value != field.default
        ]
        return f"{self.kind}:{','.join(settings)}" if settings else self.kind


def is_moving(graph: NxGraph) -> bool:
    return isinstance(graph.graph.get("moving"), Mapping) and "links" in graph.graph


def quantity(
    default: float | None, least: float, most: float = math.inf, *, strict: bool = False
) -> Any:
    """A numeric setting. With ``strict`` it must lie above ``least``."""

    def convert(value: Any, field: "attrs.Attribute[Any]") -> float | None:
        if value is None and default is None:
            return None
        if is_number(value) and least <= value <= most and not (strict and value == least):
            return float(value)
        bounds = f"{'above' if strict else 'at least'} {least}"
        bounds += f" and at most {most}" if most < math.inf else ""
        raise OptionError(f"{field.name} must be a number {bounds}, not {safe_repr(value)}")

    return attrs.field(
        default=default, converter=attrs.Converter(convert, takes_field=True), kw_only=True
    )


def is_number(value: Any) -> bool:
    """Whether it is real, and well within the range of a float."""
    return isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e300  # type: ignore[operator]


def geometry_of(graph: NxGraph) -> object:
    """The ``needs`` of a propagation that goes by positions."""
    positions = [to_jsonable(graph.nodes[label].get("pos")) for label in graph]
    places = sorted(zip(label_texts(graph), positions, strict=True))
    return places, to_jsonable(graph.graph.get("radius")), bool(graph.graph.get("geographic"))
