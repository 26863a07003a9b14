"""Device code: the built-in protocols, and the blocks that they are made of."""

from .backoff import Backoff
from .broadcast import Broadcast
from .budget import MisBudget
from .catalogue import get, names
from .cluster import Cluster
from .mis_baselines import MisCDNaive, MisNoCDBackoff, MisNoCDNaive
from .mis_cd import MisCD
from .mis_davies import MisDavies
from .mis_lean import MisLean
from .mis_no_cd import MisNoCD
from .mis_unknown_degree import MisUnknownDegree
from .parameters import ParameterError

__all__ = [
    "Backoff",
    "Broadcast",
    "Cluster",
    "MisBudget",
    "MisCD",
    "MisCDNaive",
    "MisDavies",
    "MisLean",
    "MisNoCD",
    "MisNoCDBackoff",
    "MisNoCDNaive",
    "MisUnknownDegree",
    "ParameterError",
    "get",
    "names",
]
