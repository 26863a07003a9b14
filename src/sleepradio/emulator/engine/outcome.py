"""From the medium's state at the end of a run to its ``Result``."""

from math import inf
from typing import Any

from ...base.values import protocol_name, protocol_parameters
from ..calls.station import Station
from ..node_result import NodeResults
from ..result import Energy, Result
from .medium import Medium


def result_of(medium: Medium) -> Result:
    assert medium.stopped is not None
    setup = medium.setup
    awake = [station.transmits + station.listens for station in medium.stations]
    total = sum(awake)
    unwoken = len(medium.unwoken)
    frames = medium.air.frames
    result = Result(
        protocol=protocol_name(setup.protocol),
        parameters=protocol_parameters(setup.protocol),
        model=setup.model,
        seed=setup.seed,
        n=setup.n,
        max_degree=setup.max_degree,
        faults=tuple(map(str, setup.faults)),
        duplex=setup.duplex,
        concurrent=setup.concurrent,
        frequencies=setup.frequencies,
        propagation=str(setup.propagation),
        notes=medium.notes.all(
            medium.stopped, unwoken=unwoken > 0, waiting=len(medium.waiting) > unwoken
        ),
        round_seconds=setup.round_seconds,
        moving=setup.moving,
        reach=setup.rule.reach().during(0, medium.now - 1),
        waiting=medium.waiting,
        reported=medium.reported,
        jammed_rounds=medium.jammed_rounds,
        max_message_bytes=frames.longest if frames else None,
        stopped=medium.stopped,
        rounds=medium.now,
        energy=Energy(max(awake, default=0), _mean(total, len(awake)), total),
        nodes=NodeResults(dict(zip(setup.network.labels, _rows(medium), strict=True))),
    )
    return setup.radio._noted(result) if setup.radio else result


def _rows(medium: Medium) -> list[tuple[Any, ...]]:
    """The fields of each ``NodeResult``. Those from ``history`` on only if they say something."""
    inputs, first_starts = medium.setup.inputs, medium.first_starts
    rows: list[tuple[Any, ...]] = [
        (
            station.output,
            station.transmits,
            station.listens,
            station.decided_at,
            station.finished_at,
            first_starts.get(station.index, station.origin),
            station.died_at,
            station.died_of,
            inputs.get(station.index),
        )
        for station in medium.stations
    ]
    frames = medium.air.frames
    for node in range(len(rows)) if frames else medium.histories.by_node:
        station = medium.stations[node]
        rows[node] += (_history(medium, station), tuple(medium.outages_over.get(node, ())))
        if frames:
            rows[node] += frames.of(node)
    return rows


def _history(medium: Medium, station: Station) -> tuple[tuple[int, object], ...]:
    decision = [] if station.decided_at is None else [(station.decided_at, station.output)]
    return tuple(medium.histories.by_node.get(station.index, decision))


def _mean(total: int, count: int) -> float:
    try:
        return total / max(1, count)
    except OverflowError:  # a receive can cost any number of rounds
        return inf
