"""A run's options: each is declared, checked and given its flag here, and nowhere else."""

from collections.abc import Callable, Iterable
from functools import partial
from types import EllipsisType
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.options import choice, whole
from ..base.text import safe_repr
from .fault_specs import parse_fault
from .faults import Fault
from .propagation.graph import GRAPH
from .propagation.rule import Propagation
from .propagation.specs import parse_propagation

MODELS = ("cd", "no-cd", "beep")


def _faults(_: str, given: Any) -> tuple[Fault, ...]:
    alone = isinstance(given, str) or not isinstance(given, Iterable)
    faults = [parse_fault(f) if isinstance(f, str) else f for f in ([given] if alone else given)]
    for fault in faults:
        if not isinstance(fault, Fault):
            raise OptionError(
                f"a fault is a Loss, Jammer, Crash, Battery or LateStart, not {safe_repr(fault)}"
            )
    return tuple(faults)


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


def _option(
    default: object,
    check: Callable[[str, Any], object],
    flag: str,
    metavar: str | None,
    help: str,
    *,
    words: tuple[object, ...] = (),
    **more: object,
) -> Any:
    """``check(name, value)`` gives the value to use. The default and ``words`` need no check.

    The rest is for cli/flags.py. ``vary=True`` makes the option an axis of sweeps.
    """

    def convert(value: Any, field: "attrs.Attribute[Any]") -> object:
        fine = any(type(value) is type(word) and value == word for word in (default, *words))
        return value if fine else check(field.name, value)

    return attrs.field(
        default=default,
        converter=attrs.Converter(convert, takes_field=True),
        metadata={"flag": flag, "metavar": metavar, "help": help, "group": "Radio", **more},
    )


@attrs.frozen(kw_only=True)
class RunOptions:
    """All that decides a result, besides the graph, the protocol, the inputs and the seed."""

    model: str | None = _option(
        None,
        partial(choice, choices=MODELS),
        "--model",
        "|".join(MODELS),
        "The radio model. Default: the protocol's own.",
        vary=True,
    )
    duplex: bool | None = _option(
        None, _switch, "--duplex", None, "Senders hear the others too. Default: the protocol's own."
    )
    frequencies: int = _option(
        1,
        partial(whole, least=1),
        "--frequencies",
        "F",
        "How many there are to tune to. Default: 1.",
        read=_number,
    )
    propagation: Propagation = _option(
        GRAPH,
        _propagation,
        "--propagation",
        "SPEC",
        "What the air does: graph (default), links:lost=silence,capture_db=3, "
        "disk:interference=2,edge_pdr=0.5 or sinr:alpha=4. The settings are optional.",
        vary=True,
    )
    n: int | str | None = _option(
        None,
        partial(whole, least=1),
        "--n-bound",
        "N|exact",
        "The n that nodes see. Default: the true one, but at least 64.",
        words=("exact",),
        read=_number,
        group="Protocol",
        vary=True,
    )
    max_degree: int | None = _option(
        None,
        partial(whole, least=1),
        "--degree-bound",
        "D",
        "The bound on degrees that nodes see. Default: the true one.",
        read=_number,
        group="Protocol",
        vary=True,
    )
    until: str = _option(
        "done",
        partial(choice, choices=("done", "decided")),
        "--until",
        "done|decided",
        "Stop when all have returned (default), or have decided.",
        group="Protocol",
    )
    max_rounds: int | None = _option(
        None,
        partial(whole, least=0),
        "--max-rounds",
        "R",
        "Stop after this many rounds.",
        read=_number,
        group="Protocol",
    )
    message_bits: int | EllipsisType | None = _option(
        ...,
        partial(whole, least=1),
        "--message-bits",
        "B|none",
        "The limit on messages. Default: 16 log n.",
        words=(None,),
        read=_number,
    )
    faults: tuple[Fault, ...] = _option(
        (),
        _faults,
        "--fault",
        "SPEC",
        "Repeatable: loss:p=0.1, jam:nodes=3+17,p=0.5, crash:3@100, crash:share=0.1,rounds=0:500, "
        "battery:awake=500, late:share=0.5,rounds=0:100.",
        repeat=True,
    )

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> "RunOptions":
        """From a function's ``locals()``, which may hold other things too."""
        names = attrs.fields_dict(RunOptions)
        return RunOptions(**{name: arguments[name] for name in names if name in arguments})

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, as keywords for ``run``."""
        values = {field: getattr(self, field.name) for field in attrs.fields(RunOptions)}
        return {field.name: value for field, value in values.items() if value != field.default}

    def flags(self) -> list[str]:
        """The same, as words for ``sleepradio run``."""
        words = []
        for name, value in self.given().items():
            flag = attrs.fields_dict(RunOptions)[name].metadata["flag"]
            if isinstance(value, bool):
                words.append(flag if value else f"--no-{flag[2:]}")
            else:
                for item in value if isinstance(value, tuple) else [value]:
                    words += [flag, str(item)]
        return words
