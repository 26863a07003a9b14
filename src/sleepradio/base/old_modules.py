"""Stand-ins for the modules of 0.1 and 0.2, which their pickles and their scenarios name.

A stand-in is made only when something imports a module that is gone. A module that still exists
has to keep its old names itself, by an alias if need be. tests/pickles/ checks both.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

PACKAGE = "sleepradio"

_NAMES = """
    emulator.errors emulator.faults emulator.memory emulator.recorder emulator.result
    emulator.propagation.disk emulator.propagation.links emulator.propagation.reach
    emulator.propagation.sinr hunt.findings hunt.hunting hunt.sketch plots.contacts plots.graphs
    problems.catalogue problems.checks problems.input_table problems.inputs problems.power
    problems.problem problems.solving problems.statistics protocols.backoff protocols.broadcast
    protocols.budget protocols.catalogue protocols.cluster protocols.mis_baselines protocols.mis_cd
    protocols.mis_davies protocols.mis_lean protocols.mis_no_cd protocols.mis_unknown_degree
    protocols.parameters radio.channel radio.node radio.signal radio.slots radio.subroutine runner
    study.checks study.graph_plots study.power study.statistics study.sweeps.cells
    study.sweeps.results study.sweeps.sweeping sweeps.cells sweeps.results sweeps.rows
    sweeps.sweeping topology.errors topology.formats topology.limits topology.load trace.errors
    trace.events trace.reader trace.summary trace.values
"""
OLD_MODULES = _NAMES.split()
"""This list is history, and never changes. A stand-in has every public name."""

INTERNAL = {
    "emulator.memory:rare_collections": "base.gc_tuning:rare_collections",
    "emulator.propagation.reach:Link": "emulator.propagation.reach:Link",
    "emulator.propagation.reach:Reach": "emulator.propagation.reach:Reach",
    "emulator.recorder:Recorder": "emulator.recorder:Recorder",
    "emulator.result:NodeResults": "emulator.node_result:NodeResults",
    "hunt.findings:Effort": "hunting.result:Effort",
    "hunt.sketch:Sketch": "hunting.graphs.small_graph:SmallGraph",
    "protocols.budget:STRATEGIES": "protocols.paper.budget:STRATEGIES",
    "protocols.mis_unknown_degree:guesses": "protocols.paper.mis_unknown_degree:guesses",
    "study.sweeps.cells:Cell": "sweeps.combinations:Cell",
    "study.sweeps.results:Group": "sweeps.report.rows:Group",
    "study.sweeps.results:Row": "sweeps.report.rows:Row",
    "sweeps.cells:Cell": "sweeps.combinations:Cell",
    "sweeps.results:Shelf": "sweeps.results:StoreLocation",
    "sweeps.rows:Group": "sweeps.report.rows:Group",
    "sweeps.rows:Row": "sweeps.report.rows:Row",
    "trace.events:Event": "trace.format.events:Event",
    "trace.events:Fate": "trace.format.events:Fate",
    "trace.events:Masks": "trace.format.events:Masks",
    "trace.events:Tally": "trace.format.events:Tally",
    "trace.summary:NodeSummary": "trace.summary:NodeSummary",
    "trace.values:Described": "trace.format.values:Described",
    "trace.values:NamedInt": "trace.format.values:NamedInt",
    "trace.values:NamedText": "trace.format.values:NamedText",
}
"""The names that are not public: where each was, and where it is today."""


def todays(module: str, name: str) -> object:
    """What an old module's name now stands for. ``module`` is its path within the package."""
    if place := INTERNAL.get(f"{module}:{name}"):
        home, _, name = place.partition(":")
        return getattr(import_module(f"{PACKAGE}.{home}"), name)
    exporter = import_module(f"{PACKAGE}.protocols" if module.startswith("protocols.") else PACKAGE)
    if name not in exporter.__all__:
        raise AttributeError(f"{PACKAGE}.{module} is gone, and {name!r} is no public name")
    return getattr(exporter, name)


class _StandIns:
    """A finder and a loader, in the terms of ``importlib``."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not any(f"{PACKAGE}.{old}.".startswith(f"{name}.") for old in OLD_MODULES):
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default module will do."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(todays, module.__name__.removeprefix(f"{PACKAGE}."))


def install() -> None:
    """The finder comes last, so Python asks it only about modules that it cannot find."""
    sys.meta_path.append(_StandIns())


def preload(name: str) -> None:
    """For an old package whose name is now a function's. Importing a package binds it in its
    parent, in the function's place, unless it is in ``sys.modules`` already."""
    package = sys.modules[f"{PACKAGE}.{name}"] = ModuleType(f"{PACKAGE}.{name}")
    package.__path__ = []
