"""Generators and file readers, each giving a simple undirected ``networkx.Graph``."""

from .errors import TopologyError, TopologyWarning
from .limits import Limits
from .load import load_topology
from .options import TopologyOptions
from .specs import is_generator, is_random, with_size

__all__ = [
    "Limits",
    "TopologyError",
    "TopologyOptions",
    "TopologyWarning",
    "is_generator",
    "is_random",
    "load_topology",
    "with_size",
]
