"""How much is run. A mapping gives the number of seeds for each size."""

from collections.abc import Mapping

import attrs

SPARSE = "udg:degree=10"
"""The family on which n grows."""

FAMILIES = ("cycle", "star", "clique", "gnp:p=0.1", "barabasi-albert", "bipartite", "lower-bound")
"""Shapes that strain an MIS algorithm in other ways."""

PHASE_FAMILIES = ("cycle", SPARSE, "barabasi-albert", "gnp:p=0.5", "clique")
"""The lemmas on one phase are tested on these. The last two have degrees above κ log n."""


@attrs.frozen(kw_only=True)
class Scale:
    name: str
    lower_bound: Mapping[int, int]
    cd: Mapping[int, int]
    cd_families: Mapping[int, int]
    beep: Mapping[int, int]
    phases: Mapping[int, int]
    backoff_degrees: tuple[int, ...]
    backoff_trials: int
    no_cd_decided: Mapping[int, int]
    no_cd_done: Mapping[int, int]
    no_cd_baselines: Mapping[int, int]
    no_cd_families: Mapping[int, int]
    degree_nodes: int
    """The n at which the degree grows. The next three give seeds for each degree."""
    degree_decided: Mapping[int, int]
    degree_done: Mapping[int, int]
    degree_baselines: Mapping[int, int]
    competitions: int
    """Seeds for each bound Δ that nodes are told."""
    low_degree_families: Mapping[int, int]
    low_degree_rounds: Mapping[int, int]
    unknown_degree: Mapping[int, int]


FULL = Scale(
    name="full",
    lower_bound={64: 400, 1024: 50},
    cd={2**6: 1000, 2**8: 400, 2**10: 100, 2**12: 40, 2**14: 12, 2**16: 6},
    cd_families={64: 1000},
    beep={2**6: 200, 2**8: 100, 2**10: 20, 2**12: 6, 2**14: 2, 2**16: 2},
    phases={256: 150},
    backoff_degrees=(2, 4, 16, 128),
    backoff_trials=5000,
    no_cd_decided={2**6: 1000, 2**8: 100, 2**10: 40, 2**12: 12},
    no_cd_done={2**6: 10, 2**8: 5, 2**10: 3, 2**12: 3},
    no_cd_baselines={2**6: 40, 2**8: 20, 2**10: 10, 2**12: 5},
    no_cd_families={64: 600},
    degree_nodes=512,
    degree_decided={4: 30, 16: 30, 64: 30, 256: 30},
    degree_done={4: 3, 16: 3, 64: 5, 256: 5},
    degree_baselines={4: 10, 16: 10, 64: 5, 256: 4},
    competitions=100,
    low_degree_families={8: 600, 64: 50},
    low_degree_rounds={16: 200, 64: 60, 256: 30, 1024: 12},
    unknown_degree={16: 20, 64: 6, 256: 3},
)

QUICK = Scale(
    name="quick",
    lower_bound={64: 50},
    cd={2**6: 100, 2**8: 30, 2**10: 10, 2**12: 4},
    cd_families={64: 40},
    beep={2**6: 20, 2**8: 5, 2**10: 2},
    phases={128: 20},
    backoff_degrees=(2, 16),
    backoff_trials=500,
    no_cd_decided={2**6: 120, 2**8: 30, 2**10: 20},
    no_cd_done={2**6: 4, 2**8: 4},
    no_cd_baselines={2**6: 8, 2**8: 4},
    no_cd_families={64: 10},
    degree_nodes=160,
    degree_decided={4: 6, 16: 6, 64: 6, 128: 6},
    degree_done={4: 2, 16: 2, 64: 5, 128: 5},
    degree_baselines={4: 4, 16: 3, 64: 3},
    competitions=8,
    low_degree_families={8: 30, 64: 3},
    low_degree_rounds={16: 40, 64: 15, 256: 8},
    unknown_degree={16: 4, 32: 3},
)
