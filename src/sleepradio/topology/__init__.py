"""Generators and file readers, each giving a simple undirected ``networkx.Graph``.

Start with load.py. A spec goes on to specs.py, which picks one of generators/. A file goes on to
formats.py, which picks a reader from readers/, tables/ or moving/, and that fills the
``GraphBuilder`` of builder.py. Both ways end in assembly.py.
"""

from .errors import TopologyError, TopologyWarning
from .limits import Limits
from .load import load_topology
from .options import TopologyOptions
from .specs import files_of, is_generator, is_random, with_size

__all__ = [
    "Limits",
    "TopologyError",
    "TopologyOptions",
    "TopologyWarning",
    "files_of",
    "is_generator",
    "is_random",
    "load_topology",
    "with_size",
]
