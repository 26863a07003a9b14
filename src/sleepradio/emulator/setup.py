"""Everything that determines a run."""

import dataclasses
import math
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import attrs

from ..radio import Protocol
from .network import Network

if TYPE_CHECKING:
    from .faults import Fault

MODELS = ("cd", "no-cd", "beep")


@attrs.frozen
class Setup:
    """A run's options, checked and with their defaults filled in."""

    network: Network
    protocol: Protocol
    model: str
    seed: int
    inputs: Mapping[int, object]
    """By node index."""
    n: int
    max_degree: int
    until: str
    max_rounds: int | None
    message_bits: int | None
    faults: tuple["Fault", ...]


def protocol_name(protocol: object) -> str:
    if isinstance(protocol, partial):
        return protocol_name(protocol.func)
    name = getattr(protocol, "name", None) or getattr(protocol, "__name__", None)
    return name if isinstance(name, str) else type(protocol).__name__


def protocol_parameters(protocol: Any) -> dict[str, Any]:
    """The fields of an attrs class or dataclass, or a partial's keywords, as JSON values."""
    if isinstance(protocol, partial):
        return {name: plain(value) for name, value in protocol.keywords.items()}
    if attrs.has(type(protocol)):
        names = [field.name for field in attrs.fields(type(protocol))]
    elif dataclasses.is_dataclass(protocol):
        names = [field.name for field in dataclasses.fields(protocol)]
    else:
        names = []
    return {name: plain(getattr(protocol, name)) for name in names}


def plain(value: object) -> Any:
    """A value as strict JSON can hold it. What JSON has no form for becomes text."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else repr(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, set | frozenset):
        return sorted((plain(item) for item in value), key=repr)
    if callable(value):
        return {"name": protocol_name(value), **protocol_parameters(value)}
    if hasattr(value, "tolist"):  # numpy's scalars and arrays
        return plain(value.tolist())
    return repr(value)
