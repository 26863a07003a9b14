"""A run's options: each is declared, checked and given its flag here, and nowhere else."""

from collections.abc import Iterable
from functools import partial
from types import EllipsisType
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.options import Options, choice, option, whole
from ..base.text import safe_repr
from .faults import Fault
from .propagation.graph import GRAPH
from .propagation.rule import Propagation
from .specs import parse_fault, parse_propagation

MODELS = ("cd", "no-cd", "beep")


def _faults(_: str, given: Any) -> tuple[Fault, ...]:
    alone = isinstance(given, str) or not isinstance(given, Iterable)
    faults = [parse_fault(f) if isinstance(f, str) else f for f in ([given] if alone else given)]
    for fault in faults:
        if not isinstance(fault, Fault):
            raise OptionError(
                "a fault is a Loss, Jammer, Adversary, Crash, Outage, Battery or LateStart, "
                f"not {safe_repr(fault)}"
            )
    return tuple(faults)


def _until(name: str, value: object) -> str:
    if isinstance(value, str) and value in ("done", "decided"):
        return value
    if isinstance(value, str) and value.startswith("stable:"):
        return f"stable:{whole('the R of stable:R', _number(value.partition(':')[2]), least=1)}"
    raise OptionError(f"{name} must be one of done, decided, stable:R, not {safe_repr(value)}")


def _switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise OptionError(f"{name} must be True or False, not {safe_repr(value)}")
    return value


def _propagation(_: str, given: object) -> Propagation:
    if not isinstance(given, str | Propagation | None):
        raise OptionError(f"propagation takes Links, Disk, Sinr or a spec, not {safe_repr(given)}")
    return parse_propagation(given) if isinstance(given, str) else given or GRAPH


def _number(text: str) -> object:
    """What is not a number is left as it is, for the option's check to judge."""
    try:
        return None if text.strip().lower() == "none" else int(text)
    except ValueError:
        return text


_radio_option = partial(option, group="Radio")
_protocol_option = partial(option, group="Protocol")


@attrs.frozen(kw_only=True)
class RunOptions(Options):
    """All that decides a result, besides the graph, the protocol, the inputs and the seed."""

    model: str | None = _radio_option(
        None,
        partial(choice, choices=MODELS),
        "--model",
        "|".join(MODELS),
        "The radio model. Default: the protocol's own.",
        vary=True,
    )
    duplex: bool | None = _radio_option(
        None, _switch, "--duplex", None, "Senders hear the others too. Default: the protocol's own."
    )
    concurrent: bool | None = _radio_option(
        None,
        _switch,
        "--concurrent",
        None,
        "Equal messages that arrive together count as one. Default: the protocol's own.",
    )
    frequencies: int = _radio_option(
        1,
        partial(whole, least=1),
        "--frequencies",
        "F",
        "How many frequencies a node can tune to. Default: 1.",
        read=_number,
    )
    propagation: Propagation = _radio_option(
        GRAPH,
        _propagation,
        "--propagation",
        "SPEC",
        "What the air does: graph (default), links:lost=silence,capture_db=3, "
        "disk:interference=2,edge_pdr=0.5 or sinr:alpha=4. The settings are optional.",
        vary=True,
    )
    n: int | str | None = _protocol_option(
        None,
        partial(whole, least=1),
        "--n-bound",
        "N|exact",
        "The n that nodes see. Default: the true one, but at least 64.",
        words=("exact",),
        read=_number,
        vary=True,
    )
    max_degree: int | None = _protocol_option(
        None,
        partial(whole, least=1),
        "--degree-bound",
        "D",
        "The bound on degrees that nodes see. Default: the true one.",
        read=_number,
        vary=True,
    )
    until: str | None = _protocol_option(
        None,
        _until,
        "--until",
        "done|decided|stable:R",
        "Stop when all have returned, when all have decided, or when nothing has changed for R "
        "rounds. Default: the protocol's own, or done.",
    )
    max_rounds: int | None = _protocol_option(
        None,
        partial(whole, least=0),
        "--max-rounds",
        "R",
        "Stop after this many rounds.",
        read=_number,
    )
    message_bits: int | EllipsisType | None = _radio_option(
        ...,
        partial(whole, least=1),
        "--message-bits",
        "B|none",
        "The limit on messages. Default: 16 log n.",
        words=(None,),
        read=_number,
    )
    faults: tuple[Fault, ...] = _radio_option(
        (),
        _faults,
        "--fault",
        "SPEC",
        "Add a fault, such as loss:p=0.1, jam:nodes=3+17,p=0.5, jam:p=0.1,together=true, "
        "crash:3@100 (node 3, in round 100), crash:share=0.1,rounds=0:500, battery:awake=500, "
        "late:share=0.5,rounds=0:100, late:3@never,wake=true or outage:3@100:250. Your own code "
        "is adversary:file.py:name, and likewise for crash, late and outage. Repeatable.",
        repeat=True,
    )
