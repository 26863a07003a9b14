"""Runs on a Dask cluster."""

import logging
import pickle
import time
import warnings
from collections.abc import Collection
from concurrent.futures import CancelledError
from secrets import token_hex
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.text import error_text
from .dask_sizeof import stop_random_sampling
from .pool import Batch, Pool, WorkerDied
from .store import Finished
from .task import PackedTask, run_packed
from .usercode.isolation import one_at_a_time

_CONNECT_SECONDS = 10
_SCHEDULER = "the Dask scheduler"
_ADVICE = "install the same sleepradio[cluster], Dask and Python on every machine"

# It travels as text, since a function of ours would need what it asks about. Dask's own
# get_versions reads the packages' metadata, which says nothing of what an import would find.
_VERSIONS = """{
    "Python": "%d.%d" % __import__("sys").version_info[:2],
    **{name: __import__(name).__version__ for name in ("dask", "distributed", "sleepradio")},
}"""


@attrs.frozen
class _DaskCall:
    """Unpickling this does the runs. A worker that cannot load a task's function exits, but one
    whose task raises says why."""

    packed: PackedTask
    seeds: tuple[int, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, (self.packed, self.seeds)


def _run(packed: PackedTask, seeds: tuple[int, ...]) -> list[Finished]:
    stop_random_sampling()
    return run_packed(packed, seeds)


class DaskPool(Pool):
    """Dask itself gives a dead worker's batches to another, and gives up after a few deaths."""

    def __init__(self, cluster: Any) -> None:
        super().__init__()
        self._owns_client = isinstance(cluster, str)
        self._client = _connect(cluster) if self._owns_client else cluster
        self._futures: set[Any] = set()
        self._threads = 0
        self._checked: set[str] = set()
        self._count_again_at = 0.0

    def workers(self) -> int:
        if time.monotonic() >= self._count_again_at:  # they come and go
            try:
                threads = self._connected().nthreads()
                self._check_versions(threads)
            except OSError:
                raise _lost() from None
            self._threads = sum(threads.values())
            self._count_again_at = time.monotonic() + 1
        return self._threads

    def _check_versions(self, workers: Collection[str]) -> None:
        """Refuse newcomers that could not do the work. Some would exit at the first batch."""
        if _SCHEDULER not in self._checked:
            try:
                found = self._client.run_on_scheduler(eval, _VERSIONS, {})
            except OSError:
                raise
            except Exception as error:
                found = error
            _require_same_versions(_SCHEDULER, found)
        if new := [address for address in workers if address not in self._checked]:
            answers = self._client.run(eval, _VERSIONS, {}, workers=new, on_error="return")
            for address, found in answers.items():
                if not isinstance(found, OSError):  # it has left again
                    _require_same_versions(f"the Dask worker {address}", found)
        self._checked.update([_SCHEDULER, *new])

    def capacity(self) -> int:
        """The spare ones hide the network's delay. Nothing waits for a worker not yet checked."""
        workers = self.workers()
        return 2 * workers + 2 if workers else 0

    def submit(self, batch: Batch) -> None:
        from distributed import KilledWorker

        with one_at_a_time, warnings.catch_warnings():  # the workers may be threads of ours
            call = pickle.dumps(_DaskCall(batch.task.packed(), tuple(batch.seeds)))
            # Its advice is to scatter the data, which would then be lost with a worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._connected().submit(pickle.loads, call, key=f"sweep-{token_hex(16)}")
        self._futures.add(future)

        def collect() -> list[Finished]:
            self._futures.discard(future)
            try:
                runs: list[Finished] = future.result()
            except KilledWorker:
                raise WorkerDied from None
            except CancelledError:
                raise _lost() from None
            except (ImportError, AttributeError, TypeError) as error:
                raise OptionError(
                    f"a Dask worker cannot load the work ({error}): {_ADVICE}"
                ) from None
            finally:
                future.release()
            return runs

        future.add_done_callback(lambda _: self._done.put((batch, collect)))

    def _connected(self) -> Any:
        if self._client.status != "running":
            raise _lost()
        return self._client

    def close(self) -> None:
        if self._owns_client:
            log = logging.getLogger("distributed.client")
            # After a lost scheduler, the client logs the traceback of its own close.
            was_disabled, log.disabled = log.disabled, True
            try:
                self._client.close()
            finally:
                log.disabled = was_disabled
        elif self._futures and self._client.status == "running":
            self._client.cancel(list(self._futures))


def _require_same_versions(who: str, found: dict[str, str] | BaseException) -> None:
    if isinstance(found, ModuleNotFoundError):
        raise OptionError(f"{who} has no {found.name or 'sleepradio'}: {_ADVICE}")
    if isinstance(found, BaseException):
        raise OptionError(f"{who} cannot import sleepradio ({error_text(found)}): {_ADVICE}")
    for name, version in eval(_VERSIONS, {}).items():
        if found[name] != version:
            raise OptionError(
                f"{who} has {name} {found[name]}, but here it is {version}: {_ADVICE}"
            )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise OptionError("Dask is not installed: pip install 'sleepradio[cluster]'") from None
    try:
        # A mismatch that matters is refused later, with an error.
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise OptionError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _lost() -> ConnectionError:
    return ConnectionError("lost the Dask scheduler; the runs that finished are in the store")
