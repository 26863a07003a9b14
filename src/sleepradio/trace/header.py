"""What a trace holds besides its records: the run's options, the network, and the joules."""

import sqlite3
from collections.abc import Mapping
from typing import Any

import attrs

from .. import __version__
from ..base.errors import OptionError
from ..base.types import NxGraph
from ..base.values import protocol_name, protocol_parameters, to_jsonable
from ..emulator.power import Radio
from ..emulator.propagation.edits import paths_of
from ..emulator.result import Result
from ..emulator.setup import Setup
from .format.links import stored_link
from .format.schema import to_json
from .positions import own_position


def write_header(db: sqlite3.Connection, setup: Setup, graph: NxGraph) -> None:
    network = setup.network
    count = len(network.labels)
    clique = count > 1 and network.edges == count * (count - 1) // 2
    moving = graph.graph.get("moving")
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
        clique=clique,
        concurrent=setup.concurrent,
        radio=setup.radio and attrs.asdict(setup.radio._on_clock(setup.round_seconds)),
        presence=moving.get("presence", "always") if isinstance(moving, Mapping) else "always",
    )
    db.executemany(
        "INSERT INTO nodes VALUES (?, ?, ?, ?, ?)",
        (
            (
                index,
                to_json(network.texts[index]),
                None if clique else str(sorted(network.neighbours[index])),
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


def write_costs(db: sqlite3.Connection, radio: Radio, result: Result) -> None:
    try:
        uses = radio.use(result)
    except OptionError:  # the run was too long to put in joules
        return
    costs = (
        {
            "joules": float(uses[label].joules),
            "duty_cycle": float(uses[label].duty_cycle),
            "received": node.received,
            "bytes_sent": node.bytes_sent,
            "bytes_received": node.bytes_received,
        }
        for label, node in result.nodes.items()
    )
    db.executemany("INSERT INTO costs VALUES (?, ?)", enumerate(map(to_json, costs)))


def _waypoints(path: Any) -> str | None:
    """A user's graph may mean something else by ``paths``."""
    try:
        points = [[float(round), float(x), float(y)] for round, x, y, *_ in path]
        return to_json(points) if points else None
    except (TypeError, ValueError, OverflowError):
        return None
