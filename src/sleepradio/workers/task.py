"""A piece of work that is repeated for many seeds, and how a worker does it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from hashlib import sha256
from threading import current_thread, main_thread
from time import perf_counter
from typing import Any, TypeAlias

import attrs

from .. import __version__
from ..base.errors import OptionError, ProtocolError
from ..base.text import error_text
from ..emulator.faults import FaultError
from ..emulator.schedulers.fallback import NeedsTrio
from ..problems.problem import ProblemError
from ..topology import TopologyError
from .store import Finished
from .usercode.copying import pack, unpack
from .usercode.fingerprint import Fingerprint
from .usercode.isolation import isolated
from .usercode.libraries import may_use_trio
from .usercode.lost_changes import Snapshot
from .usercode.ownership import own_sources
from .usercode.rngs import ThreadDraws

Call: TypeAlias = Callable[..., dict[str, Any]]

RESULTS_VERSION = 1
"""Raise it when a seed's numbers change: every stored run is then done again.
tests/sweeps/test_results_version.py pins it to the fingerprints."""

LONGEST_MESSAGE = 1000
"""A store may hold a message for each of a million runs, so they are cut to this length."""

_MACHINE_ERRORS = (MemoryError, OSError, ImportError)
_IN_USER_CODE = (ProtocolError, ProblemError, FaultError)


@attrs.frozen(eq=False)
class Task:
    name: str
    call: Call
    """It takes a seed, and returns JSON values. If it raises ``NeedsTrio``, a new copy of it is
    called with ``scheduler="trio"`` as well."""
    seeds: range
    inputs: tuple[Fingerprint, ...]
    """They cover all that the outcome depends on, except the seed."""
    has_user_code: bool = False
    """If so, each run is ``isolated``. An outcome's key ``drew`` then names the global generator
    that the run used, and ``changed`` a variable of the user's that it changed."""

    @property
    def basis(self) -> str:
        """A digest of all that the outcome depends on, but the seed and sleepradio's code."""
        return _digest(str(RESULTS_VERSION), *(part.digest for part in self.inputs))

    @property
    def identity(self) -> str:
        """What its runs are stored under. It adds the code of the built-in protocols in use."""
        return _digest(self.basis, *(part.tracked for part in self.inputs))

    @property
    def has_generator(self) -> bool:
        return any(part.has_generator for part in self.inputs)

    def packed(self) -> "PackedTask":
        user_modules = frozenset(name for part in self.inputs for name in part.user_modules)
        on_trio = self.has_user_code and any(may_use_trio(part.libraries) for part in self.inputs)
        call = partial(self.call, scheduler="trio") if on_trio else self.call
        return PackedTask(
            self.name,
            pack(call, user_modules, self.name),
            __version__,
            own_sources(),
            self.has_user_code,
            user_modules,
            frozenset(name for part in self.inputs for name in part.imports),
            self.has_generator,
        )


def _digest(*parts: str) -> str:
    return sha256(" ".join(parts).encode()).hexdigest()[:32]


@attrs.frozen
class PackedTask:
    """A task on its way to a worker."""

    name: str
    pickled: bytes = attrs.field(repr=False)
    version: str
    sources: dict[str, str] = attrs.field(repr=False)
    has_user_code: bool
    user_modules: frozenset[str]
    imports: frozenset[str]
    has_generator: bool

    def copy(self) -> tuple[Call, list[Any]]:
        try:
            return unpack(self.pickled)
        except Exception as error:
            raise OptionError(f"a worker cannot load {self.name}: {_describe(error)}") from None

    def call(self, seed: int, **how: str) -> dict[str, Any]:
        """The task's call, on a new copy of it, which inherits no state."""
        if not self.has_user_code:
            return self.copy()[0](seed, **how)
        outcome, global_rng_used = self._isolated(seed, how, nullcontext())
        if global_rng_used == "random" and current_thread() is not main_thread():
            # It may have been a Dask worker's own thread. Watching ours is exact, but slow.
            outcome, _ = self._isolated(seed, how, own_draws := ThreadDraws())
            global_rng_used = "random" if own_draws.found else None
        return outcome | {"drew": global_rng_used} if global_rng_used else outcome

    def _isolated(
        self, seed: int, how: dict[str, str], detector: AbstractContextManager[object]
    ) -> tuple[dict[str, Any], str | None]:
        call, generators = self.copy()
        held = generators if generators or self.has_generator else None
        with isolated(seed, held, self.user_modules, self.imports) as drawn:
            before = Snapshot(call, self.user_modules, self.imports)
            with detector:
                outcome = call(seed, **how)
            if name := before.changed():
                outcome = outcome | {"changed": name}
            return outcome, drawn()


def run_packed(packed: PackedTask, seeds: Sequence[int]) -> list[Finished]:
    """Do a batch on a worker, whose sleepradio must be the same as the sender's."""
    changed = sorted(name for name, _ in packed.sources.items() - own_sources().items())
    same_version = packed.version == __version__
    if changed or not same_version:
        what = f"source of {changed[0]}" if same_version else f"version, {__version__}"
        raise OptionError(
            f"a worker's sleepradio has another {what}: "
            "install the same one everywhere, and restart whatever was running before"
        )
    return attempts(packed.call, seeds)


def attempts(
    call: Call, seeds: Sequence[int], fatal: tuple[type[BaseException], ...] = ()
) -> list[Finished]:
    """What a run raises is its outcome. Bad input would spoil every run, so it is raised, as is
    whatever is ``fatal``."""
    runs = []
    for seed in seeds:
        start, retry = perf_counter(), False
        try:
            try:
                outcome = call(seed)
            except NeedsTrio:
                call = partial(call, scheduler="trio")  # so will the rest of them
                outcome = call(seed)
        except BaseException as error:
            if isinstance(error, (OptionError, TopologyError, *fatal)):
                raise
            outcome, retry = failure(error), is_machines_fault(error)
        runs.append(Finished(seed, outcome, perf_counter() - start, retry))
    return runs


def is_machines_fault(error: BaseException) -> bool:
    """Another machine, or another day, may not raise this. Such a run is tried again."""
    wrapped = isinstance(error, _IN_USER_CODE)
    return isinstance(error.__cause__ if wrapped else error, _MACHINE_ERRORS)


def failure(error: BaseException) -> dict[str, Any]:
    """The outcome of a run that raised this error."""
    if not isinstance(error, ProblemError | FaultError):
        return {"error": _describe(error)}
    part = error.part if isinstance(error, ProblemError) else "fault"
    return {"error": _describe(error), "error_in": part, "valid": None}


def _describe(error: BaseException) -> str:
    if isinstance(error, MemoryError) and not error.args:
        return "MemoryError: the run ran out of memory"
    ours = isinstance(error, _IN_USER_CODE)
    return (str(error) if ours else error_text(error))[:LONGEST_MESSAGE]
