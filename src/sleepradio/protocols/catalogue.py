"""The built-in protocols by name."""

from difflib import get_close_matches
from typing import Any

import attrs

from .broadcast import Broadcast
from .cluster import Cluster
from .mis_beacon import MisBeacon
from .mis_lean import MisLean
from .mis_rollcall import MisRollcall
from .paper.budget import MisBudget
from .paper.mis_baselines import MisCDNaive, MisNoCDBackoff, MisNoCDNaive
from .paper.mis_cd import MisCD
from .paper.mis_davies import MisDavies
from .paper.mis_no_cd import MisNoCD
from .paper.mis_unknown_degree import MisUnknownDegree
from .parameters import Builtin, ParameterError

_CLASSES: list[type[Builtin]] = [
    MisCD,
    MisNoCD,
    MisLean,
    MisRollcall,
    MisDavies,
    MisUnknownDegree,
    MisCDNaive,
    MisNoCDNaive,
    MisNoCDBackoff,
    MisBeacon,
    MisBudget,
    Broadcast,
    Cluster,
]
BUILTINS = {kind.name: kind for kind in _CLASSES}


def names() -> list[str]:
    """List the built-in protocols.

    Returns:
        Their names, as ``get`` and the command line take them.

    Example:
        >>> import sleepradio as sr
        >>> sr.protocols.names()[:3]
        ['mis-cd', 'mis-no-cd', 'mis-lean']
    """
    return list(BUILTINS)


def get(name: str, /, constants: str = "paper", **parameters: Any) -> Any:
    """Make a built-in protocol from its name on the command line.

    Args:
        name: One of ``names()``.
        constants: The preset: ``"paper"`` or ``"tight"``.
        parameters: Changes to the preset, by a parameter's name or by its symbol in the paper.

    Returns:
        The protocol.

    Raises:
        ParameterError: There is no such protocol or parameter, or a value is out of range.

    Example:
        >>> import sleepradio as sr
        >>> sr.protocols.get("mis-cd", constants="tight", C=5)
        MisCD(rank_factor=3, phase_factor=5)
    """
    if name not in BUILTINS:
        raise ParameterError(f"unknown protocol {name!r}: {_suggest(name, names())}")
    kind = BUILTINS[name]
    changes = by_field_name(kind, parameters)
    if kind is Cluster and isinstance(changes.get("mis"), str):
        changes["mis"] = get(changes["mis"], constants)
    return kind.preset(constants, **changes)


def spellings(kind: Any) -> dict[str, str]:
    """Each name and symbol of an attrs class's parameters, with the field that it stands for."""
    fields = attrs.fields(kind)
    found = {field.alias: field.alias for field in fields}
    return found | {f.metadata["symbol"]: f.alias for f in fields if f.metadata.get("symbol")}


def by_field_name(kind: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    known = spellings(kind)
    changes = {}
    for given, value in parameters.items():
        if given not in known:
            raise ParameterError(
                f"{getattr(kind, 'name', kind.__name__)} has no parameter {given!r}: "
                + _suggest(given, sorted(set(known.values())))
            )
        if known[given] in changes:
            raise ParameterError(f"{known[given]} is set twice, by its name and by its symbol")
        changes[known[given]] = value
    return changes


def _suggest(word: str, choices: list[str]) -> str:
    close = get_close_matches(word, choices, n=1)
    hint = f"did you mean {close[0]}? Otherwise " if close else ""
    return f"{hint}choose from {', '.join(choices)}" if choices else "it has none"
