"""Everything that determines a run, checked and with the defaults filled in."""

import inspect
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import attrs

from ..base.errors import BoundWarning, OptionError, warn
from ..base.options import whole
from ..base.types import NxGraph, refuse_large_single_hop
from ..base.values import protocol_name
from ..radio import Protocol, log2
from ..radio.node import declared, like_a_declaration
from .network import Network
from .options import RunOptions
from .power import Radio, radio_for_run
from .propagation.rule import Rule, is_moving, is_number

SMALLEST_DEFAULT_N = 64  # the theorems promise only 1 - 1/n, which is poor for toy graphs


@attrs.frozen(kw_only=True)
class Setup(RunOptions):
    network: Network
    rule: Rule
    moving: bool
    round_seconds: float | None = None
    radio: Radio | None = None
    protocol: Protocol
    seed: int
    inputs: Mapping[int, object]
    """The nodes' inputs, by their indices."""
    parameter_notes: tuple[str, ...] = ()

    if TYPE_CHECKING:  # the options whose defaults are now filled in
        model: str
        duplex: bool
        concurrent: bool
        until: str
        n: int
        max_degree: int
        message_bits: int | None


def set_up(
    graph: NxGraph,
    protocol: Protocol,
    seed: int,
    inputs: Mapping[Any, object] | None,
    options: RunOptions,
    radio: Radio | str | None = None,
) -> Setup:
    network = Network(graph)
    _check_protocol(protocol)
    if inputs is not None and not isinstance(inputs, Mapping):
        raise OptionError(
            f"inputs must map labels to values, but is a {type(inputs).__name__}; "
            "solve also takes ready-made inputs, and functions that make them"
        )
    count = len(network.labels)
    n = max(1, count) if isinstance(options.n, str) else options.n
    n = _bound("n", n, count, SMALLEST_DEFAULT_N, "nodes")
    seed = whole("seed", seed)
    if network.single_hop and options.propagation.kind != "graph":
        refuse_large_single_hop(count, f"the propagation {options.propagation}")
    rule = options.propagation._bind(graph, network, seed, options.frequencies)
    degree = _bound("max_degree", options.max_degree, rule.max_degree, 1, "neighbours at a node")
    filled = {
        "model": declared(protocol, "model", "cd"),
        "duplex": declared(protocol, "duplex") is True,
        "concurrent": declared(protocol, "concurrent") is True,
        "until": declared(protocol, "until", "done"),
        "message_bits": 16 * log2(n),
    }
    filled |= options.given() | {"n": n, "max_degree": degree}
    return Setup(
        network=network,
        protocol=protocol,
        rule=rule,
        moving=is_moving(graph),
        round_seconds=round_seconds_of(graph),
        radio=radio_for_run(radio, round_seconds_of(graph)),
        seed=seed,
        inputs={network.find(label, "inputs"): value for label, value in (inputs or {}).items()},
        parameter_notes=tuple(_parameter_notes(protocol, options)),
        **filled,
    )


def _parameter_notes(protocol: Protocol, options: RunOptions) -> Iterator[str]:
    for name in ("until", "concurrent"):
        if (value := like_a_declaration(protocol, name)) and name not in options.given():
            yield (
                f"{name}={value!r} is a parameter of {protocol_name(protocol)}, so the run did not "
                f"take it as an option: give the run its own {name} (--{name}), or make it a class "
                "attribute"
            )


def round_seconds_of(graph: NxGraph) -> float | None:
    """The length of a round on the topology's clock, if it has one."""
    clock = graph.graph.get("moving") or graph.graph.get("replay")
    seconds: Any = clock.get("round_seconds") if isinstance(clock, Mapping) else None
    return float(seconds) if is_number(seconds) and seconds > 0 else None


def _check_protocol(protocol: object) -> None:
    if isinstance(protocol, str):
        raise OptionError(f"pass a protocol, not its name: sleepradio.protocols.get({protocol!r})")
    name = protocol_name(protocol)
    if inspect.isclass(protocol):
        raise OptionError(f"pass an instance of the protocol, not its class: {protocol.__name__}()")
    if inspect.iscoroutine(protocol):
        protocol.close()
        raise OptionError(f"pass the protocol without calling it: {name}, not {name}(...)")
    if not callable(protocol):
        raise OptionError(f"a protocol is an async (node, channel) callable, not {protocol!r}")
    try:
        inspect.signature(protocol, follow_wrapped=False).bind(None, None)
    except (TypeError, ValueError) as error:
        raise OptionError(f"the protocol {name} must take (node, channel): {error}") from None


def _bound(name: str, given: int | None, true: int, smallest_default: int, what: str) -> int:
    if given is None:
        return max(true, smallest_default)
    if given < true:
        message = f"the bound {name}={given} is below the true value: there are {true} {what}"
        warn(message, BoundWarning)
    return given
