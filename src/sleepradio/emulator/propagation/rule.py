"""The seam for propagation: a description that users hold, and the rule that it gives a run."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

import attrs

from ...base.errors import OptionError, PropagationWarning, warn
from ...base.text import safe_repr
from ...base.values import to_jsonable
from ...radio import Signal
from ..calls.signals import Arrival
from ..network import Network, label_texts
from .reach import Reach

if TYPE_CHECKING:
    import networkx as nx


class Scene(Protocol):
    """What a rule needs of the run around it. In a mask, bit 0 stands for round ``start``."""

    telling: bool
    """Whether somebody records the run. Only then is ``tell`` called."""

    @property
    def losses(self) -> Collection[object]:
        """If there are none, ``arriving`` need not be called."""

    def arriving(self, sender: int, listener: int, start: int, mask: int) -> int:
        """The part of a sender's mask that no fault loses."""

    def tell(
        self,
        listener: int,
        start: int,
        mask: int,
        sender: int,
        cause: str,
        figure: float | None = None,
    ) -> None:
        """As in ``Recorder.fate``."""


class Sender(Protocol):
    owner: int


class Rule(ABC):
    """Who decodes whom, on one frequency. It knows no model, no jammer and no clock, and its
    randomness is a pure function of the seed, the link and the round."""

    reaches_everywhere: ClassVar[bool] = False
    """Whether senders that are not ``sources`` count too. Then it gets no call of ``mask``."""

    facts: Mapping[str, object] = {}
    """Its settings, for a trace."""
    notes: tuple[str, ...] = ()
    """What it approximates."""

    def __init__(
        self,
        network: Network,
        sources: Sequence[Collection[int]],
        hearers: Sequence[Collection[int]] | None = None,
    ) -> None:
        self.labels = network.labels
        self.sources = sources
        """For each node, those that have a link to it."""
        self.hearers = sources if hearers is None else hearers
        """The reverse."""
        self.max_degree = max(map(len, sources), default=0)

    def warn(self, doubts: Iterable[str]) -> None:
        """Each becomes a note too, so that every report of the run has it. For ``_bind``."""
        for doubt in doubts:
            self.notes += (doubt,)
            warn(doubt, PropagationWarning)

    @abstractmethod
    def round(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal], scene: Scene
    ) -> list[Signal]:
        """For each listener: ``SILENCE``, ``COLLISION`` for a clash, or the message it decodes.

        Somebody sends. Under duplex a listener is among the senders, and does not hear itself.
        """

    def mask(
        self,
        listener: int,
        frequency: int,
        start: int,
        arrivals: list[Arrival],
        senders: Sequence[Sender],
        scene: Scene,
    ) -> tuple[int, int, list[Arrival]]:
        """``round`` for many rounds at once. ``arrivals`` are in order, and from ``senders``.

        Returns masks of the rounds that are not silent and of the clashes among them, and the
        arrivals for the other rounds, in which the last of several is the one that is decoded.
        """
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
    def _bind(self, graph: "nx.Graph[Any]", network: Network, seed: int, frequencies: int) -> Rule:
        """Check what it reads from the graph, and make the rule for one run."""

    def needs(self, graph: "nx.Graph[Any]") -> object:
        """All that it reads besides labels and edges, as plain data in a fixed order."""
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


def is_moving(graph: "nx.Graph[Any]") -> bool:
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
    """Is it real and finite?"""
    return isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e300  # type: ignore[operator]


def geometry_of(graph: "nx.Graph[Any]") -> object:
    """The ``needs`` of a propagation that goes by positions."""
    positions = [to_jsonable(graph.nodes[label].get("pos")) for label in graph]
    places = sorted(zip(label_texts(graph), positions, strict=True))
    return places, to_jsonable(graph.graph.get("radius")), bool(graph.graph.get("geographic"))
