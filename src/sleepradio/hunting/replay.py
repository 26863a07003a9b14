"""Running the find once more in this process, and the files that ``--out`` gets."""

import json
import os
import re
import shutil
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import attrs

from ..base.errors import OptionError, ProtocolError
from ..base.outputs import PathName, check_outputs, whole_file
from ..base.text import truncate
from ..emulator.faults import LateStart
from ..emulator.options import RunOptions
from ..emulator.recorder import Recorder
from ..emulator.setup import Setup, set_up
from ..plots.graphs import plot_run, plot_topology
from ..problems.checks import MisCheck
from ..problems.problem import Problem, ProblemError
from ..problems.solving import Solution
from ..trace.api import open_trace
from .graphs.small_graph import RADIUS, SmallGraph
from .one_run import silenced
from .target import Target

_MOST_OFFENDERS = 3
# A check gives only words. These find the labels in them, the surer pattern first.
_LABELS = (
    r"(?:^|(?i:nodes?|neighbou?rs?|and) )(\d{1,4})(?!\w|\.\d)",
    r"(?<!round )(?<![\w.])\d{1,4}(?!\w|\.\d)",
)


@attrs.frozen
class Folder:
    path: Path
    placed: bool
    overwrite: bool

    @property
    def files(self) -> tuple[Path, Path, Path, Path]:
        graph = self.path / ("graph.csv" if self.placed else "graph.json")
        return graph, self.path / "graph.png", self.path / "run.trace", self.path / "run.html"

    @property
    def topology(self) -> list[str]:
        """The arguments that name the graph to ``sleepradio run``."""
        file = str(self.files[0])
        return [file, "--radius", str(RADIUS)] if self.placed else [file]

    @contextmanager
    def reserved(self, inputs: Iterable[PathName]) -> Iterator[None]:
        """Refuse now what could not be written later. A new folder stays only if it is used."""
        made = [path for path in (self.path, *self.path.parents) if not os.path.lexists(path)]
        try:
            try:
                self.path.mkdir(parents=True, exist_ok=True)
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", error)
                raise OptionError(f"cannot make the folder {self.path}: {cause}") from None
            check_outputs(*self.files, inputs=inputs, overwrite=self.overwrite)
            yield
        finally:
            for path in made:
                with suppress(OSError, ValueError):
                    path.rmdir()

    def fill(
        self, candidate: SmallGraph, run: "ReplayedRun", caveats: Sequence[str]
    ) -> dict[Path, str]:
        """Write each file that can be written. Gives the reason for each of the others."""

        def write_graph(path: Path) -> None:
            with whole_file(path, overwrite=self.overwrite) as temporary:
                temporary.write_text(_file_text(candidate), encoding="utf-8")

        def write_picture(path: Path) -> None:
            check_outputs(path, overwrite=self.overwrite)
            _draw(candidate, run.solution, caveats, path)

        def write_trace(path: Path) -> None:
            with whole_file(path, overwrite=self.overwrite) as temporary:
                shutil.copyfile(run.trace, temporary)
            # SQLite would play the journal of an earlier, killed run back into this one.
            Path(f"{path.resolve()}-journal").unlink(missing_ok=True)

        def write_page(path: Path) -> None:
            with open_trace(run.trace) as recorded:
                recorded.write_html(path, overwrite=self.overwrite)

        errors = {}
        writers = write_graph, write_picture, write_trace, write_page
        for path, write in zip(self.files, writers, strict=True):
            try:
                write(path)
            except (OptionError, OSError) as error:
                errors[path] = str(error) if str(path) in str(error) else f"{path}: {error}"
        return errors


def _draw(
    candidate: SmallGraph, solution: Solution | None, caveats: Sequence[str], path: Path
) -> None:
    if solution is None:
        plot_topology(candidate.graph(), path)
        return
    if candidate.starts:
        starts = ", ".join(f"node {v} in round {round}" for v, round in enumerate(candidate.starts))
        caveats = [f"woke up: {truncate(starts, 300)}", *caveats]
    result = attrs.evolve(solution.result, notes=(*caveats, *solution.result.notes))
    plot_run(candidate.graph(), attrs.evolve(solution, result=result), path)


def _file_text(candidate: SmallGraph) -> str:
    nodes: list[dict[str, float]] = [{"id": node} for node in range(len(candidate))]
    for node, (x, y) in zip(nodes, candidate.points, strict=False):
        node |= {"x": x, "y": y}
    for node, round in zip(nodes, candidate.starts, strict=False):
        node["wake_up"] = round
    if candidate.points:
        rows: list[Iterable[object]] = [nodes[0], *(node.values() for node in nodes)]
        return "".join(",".join(map(str, row)) + "\n" for row in rows)
    edges = [{"source": u, "target": v} for u, v in candidate.edges()]
    document = {"directed": False, "multigraph": False, "graph": {}, "nodes": nodes, "edges": edges}
    return json.dumps(document) + "\n"


@attrs.frozen
class ReplayedRun:
    trace: Path
    solution: Solution | None = None
    """``None`` if the protocol raised."""
    failed: bool = True
    why: tuple[str, ...] = ()
    """The trace's explanation of what the offending nodes did."""

    @property
    def timeline(self) -> str | None:
        line = None if self.solution is None else self.solution.timeline
        return None if line is None else str(line)


def replay(
    target: Target,
    candidate: SmallGraph,
    seed: int,
    max_rounds: int | None,
    trace: Path,
    complaint: str,
) -> ReplayedRun:
    """Run as the printed command does, and explain the nodes that ``complaint`` names."""
    more = {"scheduler": "trio", "max_rounds": max_rounds, "trace": trace}
    solution = None
    try:
        with _quietly():
            solution = target.copy().solve(candidate, seed, **more)
        offenders = _offenders(solution, complaint)
    except ProtocolError as error:
        offenders = [(int(str(error.label)), error.round - 1)] if error.round else []
    except ProblemError as error:  # a check need not cope with a run that was cut off
        if (solution := error.solution) is None:
            raise
        offenders = _offenders(solution, complaint)
    with open_trace(trace) as recorded:
        why = [line for offender in offenders for line in recorded.explain(*offender)]
    return ReplayedRun(trace, solution, solution is None or bool(offenders), tuple(why))


@contextmanager
def _quietly() -> Iterator[None]:
    """Hide prints and warnings. The report has the notes, and its command shows the rest."""
    with silenced(), warnings.catch_warnings(action="ignore"):
        yield


def _offenders(solution: Solution, complaint: str) -> list[tuple[int, int]]:
    """Give the nodes to blame, each with the round that tells most about it."""
    result = solution.result

    def moment(label: int) -> int:
        node = result.nodes[label]
        if result.reported and node.history:  # it was its last word that was judged
            return node.history[-1][0]
        ends = (node.decided_at, node.finished_at, node.died_at)
        stuck = result.stopped == "max_rounds" and node.finished_at is None
        return next((r for r in ends if r is not None and not stuck), max(0, result.rounds - 1))

    labels = list(dict.fromkeys(_blamed(solution, complaint)))[:_MOST_OFFENDERS]
    return [(label, moment(label)) for label in labels]


def _blamed(solution: Solution, complaint: str) -> list[int]:
    result, check = solution.result, solution.check
    nodes = [result.nodes[label] for label in range(len(result.nodes))]
    running = [v for v, node in enumerate(nodes) if node.finished_at is node.died_at is None]
    if result.stopped == "max_rounds" or (check is None and result.stopped == "quiet"):
        return running
    if check is None or check.valid:
        return []
    if isinstance(check, MisCheck) and complaint == check.problems[0]:
        edge = check.conflicts[0] if check.conflicts else ()
        return [int(str(label)) for label in (*edge, *check.uncovered, *check.undecided)]
    for pattern in _LABELS:
        if named := [v for v in map(int, re.findall(pattern, complaint)) if v < len(nodes)]:
            return named
    return list(range(len(nodes)))


class _Lives(Recorder):
    """Unlike a ``Result``, this is there even if the protocol raises."""

    def __init__(self) -> None:
        self.starts: dict[int, int] = {}
        self.deaths: dict[int, tuple[int, str]] = {}
        self.outages: dict[int, list[tuple[int, int]]] = {}

    def begin(self, setup: Setup) -> None:
        self.setup = setup

    def started(self, node: int, round: int) -> None:
        self.starts.setdefault(node, round)

    def restored(self, node: int, round: int) -> None:
        if node in self.deaths and self.deaths[node][1] == "outage":
            self.outages.setdefault(node, []).append((self.deaths.pop(node)[0], round))

    def ended(self, node: int, round: int, cause: str) -> None:
        if cause != "returned":
            self.deaths[node] = round, cause


def circumstances(
    target: Target, candidate: SmallGraph, seed: int, max_rounds: int | None
) -> dict[str, Any]:
    """A run's ``starts``, ``deaths``, ``outages`` and ``inputs``, as a ``Hunt`` has them."""
    unchecked = attrs.evolve(target, problem=Problem(target.problem.inputs)).copy()
    lives = _Lives()
    with _quietly(), suppress(ProtocolError):
        unchecked.solve(candidate, seed, scheduler="trio", max_rounds=max_rounds, trace=lives)
    indices = [lives.setup.network.index[label] for label in range(len(candidate))]
    starts = {v: lives.starts.get(at) for v, at in enumerate(indices)}
    inputs = {v: lives.setup.inputs.get(at) for v, at in enumerate(indices)}
    late = any(isinstance(fault, LateStart) for fault in lives.setup.faults)
    return {
        "starts": starts if late else {},
        "deaths": {v: lives.deaths[at] for v, at in enumerate(indices) if at in lives.deaths},
        "outages": {v: lives.outages[at] for v, at in enumerate(indices) if at in lives.outages},
        "inputs": {v: value for v, value in inputs.items() if value is not None},
    }


def bounds(target: Target, candidate: SmallGraph, seed: int) -> tuple[int, int]:
    """The n and the Δ that nodes see on this graph."""
    with _quietly():
        setup = set_up(candidate.graph(), target.protocol, seed, None, RunOptions(**target.options))
    return setup.n, setup.max_degree
