"""Propagation as it is written on the command line."""

from typing import Any

import attrs

from ...base.errors import OptionError
from .disk import Disk
from .graph import Graph
from .links import Links
from .rule import Propagation
from .sinr import Sinr

_KINDS: dict[str, Any] = {kind.kind: kind for kind in (Graph, Links, Disk, Sinr)}


def parse_propagation(spec: str) -> Propagation:
    """From a spec such as ``sinr:alpha=4``. This is the inverse of ``str``."""
    name, _, body = map(str.strip, spec.partition(":"))
    if name not in _KINDS:
        raise OptionError(f"unknown propagation {name!r}: choose from {', '.join(_KINDS)}")
    known = [field.name for field in attrs.fields(_KINDS[name]) if field.repr]
    settings: dict[str, object] = {}
    try:
        for item in filter(str.strip, body.split(",")):
            key, _, text = map(str.strip, item.partition("="))
            if key not in known:
                advice = f"choose from {', '.join(known)}" if known else "it takes none"
                raise OptionError(f"there is no setting {key!r}: {advice}")
            if key in settings:
                raise OptionError(f"{key} is given twice")
            settings[key] = _value(text)
        propagation: Propagation = _KINDS[name](**settings)
    except OptionError as error:
        raise OptionError(f"propagation {spec!r}: {error}") from None
    return propagation


def _value(text: str) -> object:
    try:
        return float(text)
    except ValueError:
        return None if text.lower() == "none" else text
