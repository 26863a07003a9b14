"""``run`` and ``emulate``: check the options, and join the emulator to a recorder."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import closing, contextmanager
from time import monotonic
from types import EllipsisType
from typing import Any

import attrs

from .base.errors import OptionError
from .base.gc_tuning import rare_collections
from .base.global_random import watching_global_generators
from .base.options import choice
from .base.types import NxGraph
from .base.values import protocol_name
from .emulator.engine.fault_host import FaultHost
from .emulator.engine.medium import Medium
from .emulator.engine.outcome import result_of
from .emulator.faults import Adversary, Fault, attach_faults
from .emulator.options import RunOptions
from .emulator.power import Radio
from .emulator.propagation.rule import Propagation
from .emulator.recorder import Recorder
from .emulator.result import Progress, Result
from .emulator.schedulers.common import failure
from .emulator.schedulers.direct import run_direct
from .emulator.schedulers.fallback import exhaust, give_up_direct
from .emulator.setup import Setup, set_up
from .radio import Protocol

_LONGEST_TURN = 0.01  # seconds for which a direct run keeps trio's other tasks waiting


def run(
    graph: NxGraph,
    protocol: Protocol,
    *,
    model: str | None = None,
    seed: int = 0,
    inputs: Mapping[Any, object] | None = None,
    n: int | str | None = None,
    max_degree: int | None = None,
    until: str | None = None,
    max_rounds: int | None = None,
    message_bits: int | EllipsisType | None = ...,
    faults: Iterable[Fault | str] = (),
    duplex: bool | None = None,
    concurrent: bool | None = None,
    frequencies: int = 1,
    propagation: Propagation | str = "graph",
    radio: Radio | str | None = None,
    trace: str | os.PathLike[str] | Recorder | None = None,
    scheduler: str = "trio",
    overwrite: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Run a protocol on every node of a graph, and return the result.

    The result depends only on the graph, the protocol, these options and the seed, and never on
    ``trace``, ``scheduler`` or the order of the nodes.

    Args:
        graph: A ``networkx.Graph``. Each node is a device, and each edge joins two that hear each
            other.
        protocol: Any ``async (node, channel)`` callable. One with parameters is a frozen attrs
            class with ``async def __call__``, whose fields ``--set`` can change. It may have the
            attributes that ``declare`` sets, and a method ``duration(n, max_degree)`` that gives
            the most rounds that it takes, for ``subroutine`` and the progress bar.
        model: ``"cd"``, ``"no-cd"`` or ``"beep"``. By default the protocol's own, or ``"cd"``.
        seed: The source of the nodes' RNGs, and of the faults' and the links' draws.
        inputs: ``node.input`` by label. Nodes that are left out get ``None``.
        n: The bound on the node count that nodes see. By default the true one, at least 64.
            ``"exact"`` is the true one, however small.
        max_degree: The bound on the degree that nodes see. By default the true one, at least 1.
        until: ``"done"`` runs until all nodes have returned, ``"decided"`` until all have decided,
            and ``"stable:R"`` until no output has changed and no node has started or died for R
            rounds. By default the protocol's own, or ``"done"``.
        max_rounds: Stop after this many rounds, with ``result.stopped == "max_rounds"``.
        message_bits: The size limit of a message: by default 16 × ``log2(n)``, and ``None`` for no
            limit.
        faults: ``Loss``, ``Jammer``, ``Adversary``, ``Crash``, ``Outage``, ``Battery`` and
            ``LateStart``, or their specs.
        duplex: Whether ``transmit`` returns what the others sent. By default the protocol's own, or
            ``False``.
        concurrent: Whether equal messages count as one arrival. By default the protocol's own.
        frequencies: How many frequencies there are for ``channel.tune``.
        propagation: What the air does: ``"graph"``, ``Links``, ``Disk``, ``Sinr`` or a spec.
        radio: A ``Radio`` or its spec. The run then counts the frames and bytes that it needs.
        trace: A file to record the run in, for ``open_trace``.
        scheduler: ``"trio"``, or the faster ``"direct"`` if nodes await nothing but the channel.
        overwrite: Let ``trace`` replace a file that exists.
        progress: A function that is called with a ``Progress`` up to ten times a second.

    Returns:
        A ``Result``, with each node's output and energy.

    Raises:
        OptionError: The graph, the protocol or an option is unusable.
        FaultError: An adversary or a fault's function raised, or returned something unusable.
        ProtocolError: A node's code raised.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def greet(node, channel):
        ...     if node.input:
        ...         await channel.transmit(node.input)
        ...     else:
        ...         return (await channel.listen()).message
        >>> result = sr.run(nx.path_graph(3), greet, inputs={0: "hi"})
        >>> [node.output for node in result.nodes.values()]
        [None, 'hi', None]
    """
    with _session(**locals()) as session:
        if scheduler == "direct":
            with closing(run_direct(session.medium)) as barriers:
                exhaust(barriers)
        else:
            _run_trio(session.medium)
    return session.result


async def emulate(
    graph: NxGraph,
    protocol: Protocol,
    *,
    model: str | None = None,
    seed: int = 0,
    inputs: Mapping[Any, object] | None = None,
    n: int | str | None = None,
    max_degree: int | None = None,
    until: str | None = None,
    max_rounds: int | None = None,
    message_bits: int | EllipsisType | None = ...,
    faults: Iterable[Fault | str] = (),
    duplex: bool | None = None,
    concurrent: bool | None = None,
    frequencies: int = 1,
    propagation: Propagation | str = "graph",
    radio: Radio | str | None = None,
    trace: str | os.PathLike[str] | Recorder | None = None,
    scheduler: str = "trio",
    overwrite: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Do what ``run`` does, inside a trio program or a pytest-trio test.

    It takes the same arguments as ``run``. An outer cancel scope stops it between two rounds.

    Returns:
        A ``Result``, which equals that of ``run``.

    Example:
        >>> import trio
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def main():
        ...     result = await sr.emulate(nx.path_graph(3), sr.protocols.MisCD())
        ...     return result.stopped
        >>> trio.run(main)
        'done'
    """
    _require_trio()
    with _session(**locals()) as session:
        import trio

        from .emulator.schedulers.on_trio import TrioScheduler

        if scheduler == "direct":
            with closing(run_direct(session.medium)) as barriers:
                pause_at = 0.0
                for _ in barriers:
                    if monotonic() >= pause_at:
                        await trio.lowlevel.checkpoint()
                        pause_at = monotonic() + _LONGEST_TURN
        else:
            await TrioScheduler(session.medium).run()
    return session.result


def _require_trio() -> None:
    import trio

    give_up_direct()
    if not trio.lowlevel.in_trio_run():
        raise OptionError(
            "emulate is for trio programs, and trio is not running: under asyncio, as in Jupyter, "
            "call sr.run(...) without await"
        )


def _run_trio(medium: Medium) -> None:
    import trio

    from .emulator.schedulers.on_trio import TrioScheduler

    give_up_direct()  # a node that calls ``run`` is refused on trio
    if trio.lowlevel.in_trio_run():
        raise OptionError("trio is running already: use `await sleepradio.emulate(...)` here")
    # An asyncio loop around us (Jupyter's, say) may own the descriptor by which signals wake an
    # event loop. trio needs it for Ctrl-C, and would neither take it quietly nor give it back.
    borrow = "asyncio" in sys.modules and threading.current_thread() is threading.main_thread()
    wakeup = signal.set_wakeup_fd(-1) if borrow else -1
    try:
        trio.run(TrioScheduler(medium).run)
    finally:
        if wakeup != -1:
            signal.set_wakeup_fd(wakeup)


def _who_may_draw(setup: Setup) -> str:
    has_adversary = any(isinstance(fault, Adversary) for fault in setup.faults)
    return protocol_name(setup.protocol) + (", or its adversary," if has_adversary else "")


@attrs.define
class _Session:
    medium: Medium
    result: Result = attrs.field(init=False)


@contextmanager
def _session(
    graph: NxGraph,
    protocol: Protocol,
    seed: int,
    inputs: Mapping[Any, object] | None,
    trace: str | os.PathLike[str] | Recorder | None,
    overwrite: bool,
    scheduler: str,
    progress: Callable[[Progress], object] | None,
    radio: Radio | str | None,
    **options: Any,
) -> Iterator[_Session]:
    """All that comes before and after a scheduler's work."""
    choice("scheduler", scheduler, ("trio", "direct"))
    with rare_collections(len(graph) if isinstance(graph, Sized) else 0):
        setup = set_up(graph, protocol, seed, inputs, RunOptions(**options), radio)
        recorder: Recorder | None
        if trace is None or isinstance(trace, Recorder):
            recorder = trace
        else:
            from .trace.writer import TraceWriter

            recorder = TraceWriter(trace, graph, overwrite=overwrite)
        medium = Medium(setup, recorder, progress)
        host = FaultHost(medium, graph)
        attach_faults(setup.faults, host, setup.seed)
        host.finish()
        session = _Session(medium)
        if recorder:
            recorder.begin(setup)
        try:
            with (
                watching_global_generators(_who_may_draw(setup)),
                medium.notes.watching_subroutines(),
            ):
                yield session
            if medium.failures:
                raise failure(medium)
            session.result = result_of(medium)
        except BaseException as error:
            if recorder:
                recorder.end(medium.now, error)
            raise
        if recorder:
            recorder.end(medium.now, session.result)
