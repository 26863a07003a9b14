"""From what a user asks of a sweep to its cells, and the task of each."""

import os
import warnings
from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import attrs

from ...base.errors import OptionError
from ...base.options import whole
from ...base.text import safe_repr
from ...base.user_files import file_of, names_a_file
from ...base.values import protocol_name, protocol_parameters, to_jsonable
from ...emulator.notes import model_note
from ...emulator.options import RunOptions
from ...emulator.power import Radio, radio_for_run
from ...problems.catalogue import files_read, problem_of
from ...problems.problem import Problem
from ...radio.node import declared
from ...runner import run
from ...topology.options import TopologyOptions
from ...workers.store import ALL_SEEDS
from ...workers.task import Task
from ...workers.usercode.fingerprint import Fingerprint, fingerprint
from ...workers.usercode.ownership import is_ours
from ..combinations import Cell, digest_of
from .axes import as_list, axis, option_sets, split
from .faults import Faults, faults_of
from .one_run import Measure, is_built_in
from .protocols import Variant, variants_of
from .radios import radio_spec
from .repeat_command import assignment_flags, file_spec, imports_are_unchanged, noting_imports
from .topologies import Topology, topologies_of

_MOST_INPUTS_SHOWN = 4


@attrs.frozen
class Plan:
    tasks: list[tuple[Cell, Task]]
    seeds: range

    def files(self) -> list[str]:
        """The files that it reads, which no output may replace."""
        return sorted({file for cell, _ in self.tasks for file in cell.files})


def plan_sweep(
    protocols: Any,
    topologies: Any,
    *,
    seeds: int,
    first_seed: int,
    sizes: Iterable[int],
    constants: str | Iterable[str],
    parameters: Mapping[str, Any] | None,
    vary_faults: Any,
    check: object,
    inputs: object,
    changes: Mapping[Any, object],
    radio: Radio | str | None,
    run_options: Mapping[str, Any],
    topology_options: TopologyOptions,
) -> Plan:
    """The arguments are those of ``sweep``. ``changes`` are the inputs of single nodes."""
    seed_range = _seed_range(first_seed, seeds)
    if parameters is not None and not isinstance(parameters, Mapping):
        raise OptionError(
            f"parameters must map names to lists of values, not {safe_repr(parameters)}"
        )
    values = {name: axis(f"values for {name}", x) for name, x in (parameters or {}).items()}
    presets = [x for item in axis("constants", constants) for x in split("constants", str(item))]
    sizes = [whole("a size", size, 0) for size in as_list(sizes)]
    with noting_imports():
        settings = list(option_sets(run_options, vary_faults))
        variants = axis("protocols", variants_of(protocols, presets, values))
        problems = [problem_of(variant.protocol, check, inputs) for variant in variants]
    if all(declared(variant.protocol, "until") in (None, "done") for variant in variants):
        # It changes nothing, so these are the runs that a store has without it.
        settings = [attrs.evolve(x, until=None) if x.until == "done" else x for x in settings]
    shared = _Shared.of(check, inputs, changes, radio)
    on_clock = _Shared.of(check, inputs, changes, radio, has_clock=True)
    entries = [_Entry.of(*pair, shared) for pair in zip(variants, problems, strict=True)]
    with noting_imports():
        graphs = axis("topologies", topologies_of(topologies, sizes, topology_options))
    found: dict[str, tuple[Cell, Task]] = {}
    conditions = list(zip(settings, faults_of(settings), strict=True))
    for topology, (options, faults), entry in product(graphs, conditions, entries):
        common = shared if topology.round_seconds is None else on_clock
        cell, task = _plan_cell(entry, topology, options, faults, common, seed_range)
        if found.setdefault(cell.absolute, (cell, task))[0].identity != cell.identity:
            raise OptionError(
                f"{cell.protocol} on {cell.topology} stands for two different things: pass the "
                "protocols or the topologies as a dict, whose keys tell them apart"
            )
    return Plan(list(found.values()), seed_range)


def _seed_range(first: int, count: int) -> range:
    first = whole("the first seed", first, ALL_SEEDS.start)
    count = whole("the number of seeds", count, 1)
    if max(count, first + count) >= ALL_SEEDS.stop:
        raise OptionError("a sweep's seeds must be below 2^63")
    return range(first, first + count)


@attrs.frozen
class _Shared:
    """What a sweep has beside the options of ``run``, which is the same in all its cells."""

    changes: Mapping[Any, object]
    radio: Radio | None
    specs: tuple[object, ...]
    label: dict[str, Any]
    flags: list[str] | None

    @classmethod
    def of(
        cls, check: object, inputs: object, changes: Any, radio: object, has_clock: bool = False
    ) -> "_Shared":
        profile = radio_for_run(radio, None)
        spec = profile and radio_spec(profile, has_clock)
        given = {"check": check, "inputs": inputs, "radio": spec}
        given = {name: value for name, value in given.items() if value is not None}
        label: dict[str, Any] = {name: _name(value) for name, value in given.items()}
        words = {name: x if name == "radio" else _spec(x) for name, x in given.items()}
        if changes:
            short = len(changes) <= _MOST_INPUTS_SHOWN
            many = f"{len(changes):,} nodes ({fingerprint(dict(changes)).digest[:8]})"
            label["input"] = to_jsonable(changes) if short else many
        singles = assignment_flags("--input", {str(name): x for name, x in changes.items()})
        flags = None
        if singles is not None and None not in words.values():
            flags = [str(w) for name, x in words.items() for w in (f"--{name}", x)] + singles
        return cls(dict(changes), profile, (check, inputs), label, flags)


def _name(item: object) -> str:
    if isinstance(item, str | os.PathLike):
        return str(os.fspath(item))
    if isinstance(item, Problem):
        parts = filter(None, (item.check, item.metrics, item.inputs))
        return item.name or "+".join(map(_name, parts)) or "none"
    is_ready_made = is_ours(type(item).__module__)
    return safe_repr(item) if is_ready_made else protocol_name(item)


def _spec(item: object) -> str | None:
    if not isinstance(item, str | os.PathLike):
        return file_spec(item)
    spec = str(os.fspath(item))
    return spec if not names_a_file(spec) or imports_are_unchanged(file_of(spec)) else None


@attrs.frozen
class _Entry:
    """A protocol with its problem."""

    variant: Variant
    problem: Problem | None
    fingerprint: Fingerprint
    """It covers the problem, and the changes to its inputs."""
    own_problem: bool
    """Whether the problem has code of the user's."""
    files: list[Path]

    @classmethod
    def of(cls, variant: Variant, problem: Problem | None, shared: _Shared) -> "_Entry":
        import networkx as nx

        with warnings.catch_warnings(action="ignore"):  # a run without nodes checks its signature
            run(nx.Graph(), variant.protocol, model="cd", scheduler="direct")
        parts = (problem.inputs, problem.check, problem.metrics) if problem else ()
        own = not all(is_ours(str(getattr(x, "__module__", ""))) for x in parts if x is not None)
        content = fingerprint([parts, shared.changes])
        helpers = variant.fingerprint.user_files() + content.user_files()
        files = files_read(variant.protocol, problem, variant.spec, *shared.specs) + helpers
        ours = Path(__file__).parents[2]
        return cls(variant, problem, content, own, [f for f in files if not f.is_relative_to(ours)])


def _plan_cell(
    entry: _Entry,
    topology: Topology,
    options: RunOptions,
    faults: Faults,
    shared: _Shared,
    seeds: range,
) -> tuple[Cell, Task]:
    variant, protocol, given = entry.variant, entry.variant.protocol, options.given()
    label = {name: to_jsonable(value) for name, value in given.items() if name != "faults"}
    links = fingerprint(options.propagation.spec or options.propagation)
    if "propagation" in label:
        own_links = f"{options.propagation} (of graph {links.digest[:8]})"
        label["propagation"] = options.propagation.spec or own_links
    model = options.model or declared(protocol, "model", "cd")
    reads_graph = entry.own_problem or faults.code is not None
    source = topology.source(options.propagation, reads_graph)
    clock = topology.round_seconds
    radio = shared.radio and (shared.radio._on_clock(clock), clock)
    conditions = fingerprint([sorted((label | {"model": model}).items()), faults.texts, radio])
    parts = [variant.fingerprint, entry.fingerprint, source.fingerprint(), links, conditions]
    parts += [faults.code] if faults.code else []
    has_user_code = reads_graph or topology.member is not None or not is_built_in(protocol)
    measure = Measure(
        protocol=protocol,
        source=source,
        problem=entry.problem,
        inputs=shared.changes,
        options=given,
        radio=shared.radio,
        digest=has_user_code,
    )
    task = Task(variant.name, measure, seeds, tuple(parts), has_user_code)
    arguments = None
    nameable = topology.argument is not None and options.propagation.spec is not None
    nameable = nameable and faults.for_command is not None and not task.has_generator
    if nameable and variant.arguments and shared.flags is not None:
        spec, *changes = variant.arguments
        run_flags = attrs.evolve(options, faults=faults.for_command or ()).flags()
        flags = [*shared.flags, *run_flags, *topology.options.flags()]
        arguments = [spec, str(topology.argument), *changes, *flags]
    reading = {name: x for name, x in topology.options.given().items() if name != "limits"}
    files = [os.path.realpath(file) for file in (*entry.files, *faults.files, *topology.files)]
    cell = Cell(
        protocol=variant.name,
        constants=variant.constants,
        settings=to_jsonable(variant.settings),
        topology=topology.name,
        faults=faults.names,
        options=shared.label | label | to_jsonable(reading),
        identity=task.identity,
        family=topology.family,
        model=model,
        parameters=protocol_parameters(protocol),
        arguments=arguments,
        files={file: digest for file in files if (digest := digest_of(file))},
        note=model_note(protocol, options.model, options.duplex, options.concurrent),
        has_generator=task.has_generator,
        has_fault_code=faults.code is not None,
        has_family=topology.member is not None,
    )
    return cell, task
