"""What a trace holds before its first record: the run's options, and the network."""

import sqlite3
from typing import Any

from .. import __version__
from ..base.types import NxGraph
from ..base.values import protocol_name, protocol_parameters, to_jsonable
from ..emulator.propagation.edits import paths_of
from ..emulator.setup import Setup
from .format.links import stored_link
from .format.schema import to_json
from .positions import own_position


def write_header(db: sqlite3.Connection, setup: Setup, graph: NxGraph) -> None:
    network = setup.network
    write_facts(
        db,
        version=__version__,
        protocol=protocol_name(setup.protocol),
        parameters=protocol_parameters(setup.protocol),
        model=setup.model,
        seed=setup.seed,
        n=setup.n,
        max_degree=setup.max_degree,
        until=setup.until,
        max_rounds=setup.max_rounds,
        message_bits=setup.message_bits,
        edges=network.edges,
        faults=[str(fault) for fault in setup.faults],
        geographic=bool(graph.graph.get("geographic")),
        duplex=bool(setup.duplex),
        frequencies=setup.frequencies,
        propagation=str(setup.propagation),
        air=setup.rule.facts,
    )
    db.executemany(
        "INSERT INTO nodes VALUES (?, ?, ?, ?, ?)",
        (
            (
                index,
                to_json(network.texts[index]),
                str(sorted(network.neighbours[index])),
                *(own_position(graph.nodes[label].get("pos")) or (None, None)),
            )
            for index, label in enumerate(network.labels)
        ),
    )
    db.executemany(
        "INSERT INTO links VALUES (?, ?, ?, ?, ?)",
        ((int(u), int(v), *stored_link(*link)) for u, v, *link in setup.rule.links()),
    )
    db.executemany(
        "INSERT INTO paths VALUES (?, ?)",
        (
            (network.index[label], points)
            for label, path in paths_of(graph).items()
            if (points := _waypoints(path))
        ),
    )


def write_facts(db: sqlite3.Connection, **facts: object) -> None:
    rows = [(name, to_json(to_jsonable(value))) for name, value in facts.items()]
    db.executemany("INSERT INTO run VALUES (?, ?)", rows)


def _waypoints(path: Any) -> str | None:
    """A user's graph may mean something else by ``paths``."""
    try:
        points = [[float(round), float(x), float(y)] for round, x, y, *_ in path]
        return to_json(points) if points else None
    except (TypeError, ValueError, OverflowError):
        return None
