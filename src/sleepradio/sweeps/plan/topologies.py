"""A sweep's topologies: named, identified, and in a form that workers can build."""

import os
import re
import warnings
from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeAlias

import attrs

from ...base.errors import OptionError, ReproducibilityWarning
from ...base.types import NxGraph, is_single_hop
from ...emulator.network import Network
from ...emulator.propagation.rule import Propagation, is_moving
from ...emulator.setup import round_seconds_of
from ...topology import Limits, is_generator, is_random, load_topology, with_size
from ...topology.errors import naming
from ...topology.generators.own import (
    FamilyFunction,
    Member,
    family_name,
    family_spec,
    without_size,
)
from ...topology.load import size_of
from ...topology.options import TopologyOptions
from ...topology.specs import member_of
from ...workers.usercode.copying import pack, unpack
from ...workers.usercode.fingerprint import Fingerprint, fingerprint
from ...workers.usercode.isolation import one_at_a_time
from .axes import alternatives, named, split_files
from .repeat_command import file_spec, imports_are_unchanged

_BEFORE_A_FAMILY = re.compile(r",\s*(?=[^,]*\.py:)")


@attrs.frozen
class Generated:
    """A graph that the worker builds. Its spec and the seed fix its content."""

    spec: str
    limits: Limits = attrs.field(factory=Limits)
    shared: bool = True
    """Whether runs may share one graph object. A user's code might change it."""

    def graph(self, seed: int) -> NxGraph:
        generate = _generate if self.shared else _generate.__wrapped__
        return generate(self, seed if is_random(self.spec) else 0)

    def fingerprint(self) -> Fingerprint:
        return fingerprint([self.spec])


@lru_cache(maxsize=1)
def _generate(source: Generated, seed: int) -> NxGraph:
    return load_topology(source.spec, seed=seed, limits=source.limits)


@attrs.frozen
class OfFamily:
    """A graph that the worker gets from a user's function."""

    name: str
    member: Member
    limits: Limits

    def graph(self, seed: int) -> NxGraph:
        # The sweep itself tells of draws from a global generator, and only once.
        quietly = warnings.catch_warnings(action="ignore", category=ReproducibilityWarning)
        with one_at_a_time, quietly, naming(self.name):
            return self.member.graph(seed, self.limits)

    def fingerprint(self) -> Fingerprint:
        return fingerprint([self.member.function, self.member.n, self.member.seed])


@attrs.frozen
class Fixed:
    """A graph that travels to the worker."""

    _content: Fingerprint
    _form: Any = attrs.field(eq=False, repr=False)
    """Its labels and its edges' ends (``None`` if single-hop); or all of it, packed or not."""
    _shared: bool

    @classmethod
    def bare(cls, graph: NxGraph) -> "Fixed":
        """Keep only labels and edges. They are sorted, since their order does not affect a run."""
        network = Network(graph)
        order = sorted(range(len(graph)), key=network.texts.__getitem__)
        rank = {index: place for place, index in enumerate(order)}
        ends = array("I")
        for place, index in enumerate(() if network.single_hop else order):
            for other in sorted(map(rank.__getitem__, network.neighbours[index])):
                if place < other:
                    ends.extend((place, other))
        labels = [network.labels[index] for index in order]
        kinds = sorted({type(label) for label in labels}, key=lambda kind: kind.__qualname__)
        texts = ascii([network.texts[index] for index in order])
        edges = "single-hop" if network.single_hop else sha256(ends).digest()
        content = fingerprint([kinds, texts, edges])
        return cls(
            content, (labels, None if network.single_hop else ends), not content.user_modules
        )

    @classmethod
    def whole(cls, graph: NxGraph, content: Fingerprint, shared: bool) -> "Fixed":
        """Keep all the graph's attributes, and its own order."""
        import networkx as nx

        if nx.is_frozen(graph) and not is_single_hop(graph):  # a view holds functions
            graph = graph.copy()
        if content.user_modules:  # the protocol may use the same classes, so they travel together
            return cls(content, graph, False)
        return cls(content, pack(graph, (), "the graph"), shared)

    def graph(self, seed: int) -> NxGraph:
        return _build(self) if self._shared else _build.__wrapped__(self)

    def fingerprint(self) -> Fingerprint:
        return self._content


@lru_cache(maxsize=1)
def _build(source: Fixed) -> NxGraph:
    import networkx as nx

    from ...topology.single_hop import single_hop

    if not isinstance(source._form, tuple):
        whole: nx.Graph[Any] = source._form
        return unpack(whole)[0] if isinstance(whole, bytes) else whole
    labels, places = source._form
    if places is None:
        return single_hop(((label, {}) for label in labels), {})
    ends = map(labels.__getitem__, places)
    graph: nx.Graph[Any] = nx.Graph()
    graph.add_nodes_from(labels)
    graph.add_edges_from(zip(ends, ends, strict=True))
    return graph


Source: TypeAlias = Generated | OfFamily | Fixed


@attrs.frozen(slots=False, eq=False)
class Topology:
    name: str
    family: str
    """The name without the size."""
    options: TopologyOptions
    argument: str | None
    """What ``sleepradio run`` takes for it, unless it was a graph in memory."""
    _graph: "NxGraph | None" = None
    """``None`` for a generator or a family."""
    member: Member | None = None
    """The user's family that makes it."""
    files: Sequence[str | Path] = ()
    _by_propagation: dict[Propagation, Fixed] = attrs.field(factory=dict, init=False)

    @property
    def round_seconds(self) -> float | None:
        return None if self._graph is None else round_seconds_of(self._graph)

    def source(self, propagation: Propagation, for_user_code: bool) -> Source:
        """Give as much of it as a run reads. With ``for_user_code``, that may be anything."""
        if self.member:
            return OfFamily(self.name, self.member, self.options.limits)
        if self._graph is None:
            return Generated(str(self.argument), self.options.limits, not for_user_code)
        if propagation not in self._by_propagation:
            self._by_propagation[propagation] = self._for(propagation, self._graph)
        return self._whole if for_user_code else self._by_propagation[propagation]

    def _for(self, propagation: Propagation, graph: NxGraph) -> Fixed:
        needs = propagation.needs(graph), is_moving(graph)  # a run says so, if it moves
        if needs == (None, False) and self.round_seconds is None:
            return self._bare
        bare = self._bare.fingerprint()
        content = attrs.evolve(bare, digest=fingerprint([bare.digest, repr(needs)]).digest)
        return Fixed.whole(graph, content, True)

    @cached_property
    def _bare(self) -> Fixed:
        return Fixed.bare(self._graph)  # type: ignore[arg-type]

    @cached_property
    def _whole(self) -> Fixed:
        assert self._graph is not None
        return Fixed.whole(self._graph, fingerprint(self._graph), False)


def topologies_of(given: Any, sizes: Sequence[int], options: TopologyOptions) -> Iterator[Topology]:
    expanded = [(name, _alternatives(item)) for name, item in named(given)]
    items = [(name, item, len(several) > 1) for name, several in expanded for item in several]
    specs = [item for _, item, _ in items if callable(item) or is_generator(item)]
    for_files = [name for name in options.given() if name != "limits"]
    if sizes and not specs:
        raise OptionError("sizes apply to generators such as udg:degree=10, and none was given")
    if for_files and not any(
        isinstance(x, str | os.PathLike) and not is_generator(x) for _, x, _ in items
    ):
        raise OptionError(f"{for_files[0]} applies to files, and none was given")
    for name, item, is_one_of_several in items:
        if callable(item):
            yield from _of_function(item, name, sizes, options.for_generators())
        elif is_generator(item):
            family = _without_size(item)
            family = f"{name} ({family})" if name and is_one_of_several else name or family
            for spec in [with_size(item, size) for size in sizes] or [item]:
                label = f"{name} ({spec})" if name and (sizes or is_one_of_several) else name
                yield _of_spec(spec, label or spec, family, options.for_generators())
        elif isinstance(item, str | os.PathLike):
            path = os.fspath(item)
            label = f"{name} ({path})" if name and is_one_of_several else name or path
            graph = load_topology(item, **options.given())
            yield Topology(label, label, options, path, graph, files=[path])
        else:
            digest = Fixed.bare(item).fingerprint().digest  # which also refuses what is no graph
            label = name or str(item.name) or f"graph {digest[:8]}"
            yield Topology(label, label, TopologyOptions(), None, item)


def _of_spec(spec: str, label: str, family: str, options: TopologyOptions) -> Topology:
    if not (parts := family_spec(spec)):
        return Topology(label, family, options, spec)
    with naming(spec):
        member = member_of(spec)
    argument = spec if imports_are_unchanged(Path(parts.file)) else None
    files = [Path(parts.file), *fingerprint(member.function).user_files()]
    return Topology(label, family, options, argument, member=member, files=files)


def _of_function(
    given: FamilyFunction, name: str | None, sizes: Sequence[int], options: TopologyOptions
) -> Iterator[Topology]:
    function, own_size = without_size(given)
    family, spec = name or family_name(function), file_spec(function)
    files = fingerprint(function).user_files()
    for size in sizes or [own_size]:
        with naming(family):
            member = Member(function, size_of(size))
        label = f"{family}:n={member.n}"
        argument = spec and f"{spec}:n={member.n}"
        yield Topology(label, family, options, argument, member=member, files=files)


def _alternatives(item: Any) -> list[Any]:
    if not isinstance(item, str) or os.path.isfile(item):  # noqa: PTH113 (false for any odd name)
        return [item]
    if (parts := family_spec(item)) and "," in parts.file and os.path.isfile(parts.file):  # noqa: PTH113
        start = f"{parts.file}:{parts.name}:"
        return [start + settings for settings in alternatives(parts.settings)]
    if len(pieces := _BEFORE_A_FAMILY.split(item)) > 1:
        return [one for piece in pieces for one in _alternatives(piece)]
    return alternatives(item) if is_generator(item.partition(",")[0]) else split_files(item)


def _without_size(spec: str) -> str:
    kind, _, settings = with_size(spec, 0).rpartition(":n=0")
    return f"{kind}:{settings[1:]}" if settings else kind
