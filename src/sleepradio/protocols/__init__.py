"""Device code: the built-in protocols, and the blocks that they are made of.

Start with ``broadcast``, the shortest, and ``backoff``, by which a node hears without collision
detection. ``paper`` has the paper's algorithms, and the other protocols are our own.
``parameters`` declares a protocol's constants, and ``catalogue`` finds a protocol by its name.
"""

from .backoff import Backoff
from .broadcast import Broadcast
from .catalogue import get, names
from .cluster import Cluster
from .mis_beacon import MisBeacon
from .mis_lean import MisLean
from .mis_rollcall import MisRollcall
from .paper.budget import MisBudget
from .paper.mis_baselines import MisCDNaive, MisNoCDBackoff, MisNoCDNaive
from .paper.mis_cd import MisCD
from .paper.mis_davies import MisDavies
from .paper.mis_no_cd import MisNoCD
from .paper.mis_unknown_degree import MisUnknownDegree
from .parameters import ParameterError

__all__ = [
    "Backoff",
    "Broadcast",
    "Cluster",
    "MisBeacon",
    "MisBudget",
    "MisCD",
    "MisCDNaive",
    "MisDavies",
    "MisLean",
    "MisNoCD",
    "MisNoCDBackoff",
    "MisNoCDNaive",
    "MisRollcall",
    "MisUnknownDegree",
    "ParameterError",
    "get",
    "names",
]
