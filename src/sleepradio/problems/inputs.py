"""Ready-made inputs. None depends on the order of the graph's nodes, and all can be pickled."""

from collections.abc import Hashable
from random import Random
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.public import public
from ..base.text import safe_repr
from ..base.types import NxGraph
from ..emulator.network import label_texts


def _identifiers(graph: NxGraph) -> dict[Hashable, int]:
    """In ascending order: the labels if all are small integers, or else their ranks by text."""
    if all(type(label) is int and abs(label) < 2**63 for label in graph):
        return {label: label for label in sorted(graph)}
    by_text = sorted(zip(label_texts(graph), graph, strict=True))
    return {label: rank for rank, (_, label) in enumerate(by_text)}


@public
@attrs.frozen(kw_only=True)
class Identifiers:
    """Inputs that give each node a distinct integer.

    That is its label if all labels are integers, or else its rank when they are sorted as text.

    Args:
        random: Whether to hand out 0 to n − 1 instead, in an order that the run's seed picks.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> sr.Problem(inputs=sr.Identifiers()).inputs_for(nx.path_graph(["b", "c", "a"]))
        {'a': 0, 'b': 1, 'c': 2}
    """

    random: bool = False

    def __call__(self, graph: NxGraph, rng: Random) -> dict[Hashable, int]:
        identifiers = _identifiers(graph)
        if not self.random:
            return identifiers
        return dict(zip(identifiers, rng.sample(range(len(graph)), len(graph)), strict=True))


@public
@attrs.frozen
class Source:
    """Inputs that give one node a value, and all others ``None``.

    Args:
        node: That node's label. By default the node with the lowest of the ``Identifiers``.
        value: Its input. ``None`` stands for its identifier.
        random: Whether the run's seed picks the node, in place of ``node``.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> sr.Problem(inputs=sr.Source(2, value="fire")).inputs_for(nx.path_graph(3))
        {2: 'fire'}
    """

    node: Hashable = None
    value: Any = attrs.field(default=1, kw_only=True)
    random: bool = attrs.field(default=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.random and self.node is not None:
            raise OptionError(f"the {self._role} is either a given node or a random one, not both")

    def __call__(self, graph: NxGraph, rng: Random) -> dict[Hashable, object]:
        identifiers = _identifiers(graph)
        if self.node is not None:
            label = self._named(graph)
        elif not identifiers:
            return {}
        else:
            label = rng.choice(list(identifiers)) if self.random else next(iter(identifiers))
        return {label: identifiers[label] if self.value is None else self.value}

    @property
    def _role(self) -> str:
        return type(self).__name__.lower()

    def _named(self, graph: NxGraph) -> Hashable:
        if self.node in graph:
            return self.node
        by_text: dict[Hashable, Hashable] = dict(zip(label_texts(graph), graph, strict=True))
        if self.node not in by_text:
            raise OptionError(f"the {self._role}, node {safe_repr(self.node)}, is not in the graph")
        return by_text[self.node]


@public
@attrs.frozen
class Sink(Source):
    """Inputs that mark one node as the sink, and give all others ``None``.

    Args:
        node: The sink's label. By default the node with the lowest of the ``Identifiers``.
        random: Whether the run's seed picks the node, in place of ``node``.
        value: Its input. ``None`` stands for its identifier.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> sr.Problem(inputs=sr.Sink()).inputs_for(nx.path_graph(3))
        {0: 'sink'}
    """

    value: Any = attrs.field(default="sink", kw_only=True)
