"""A sweep's protocols, each with its presets and parameters written out."""

import dataclasses
import inspect
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any, TypeAlias

import attrs

from ...base.user_files import file_of
from ...base.values import protocol_name
from ...problems.loading import (
    configured,
    load_protocol,
    parameter_names,
    parameter_names_of,
)
from ...protocols.catalogue import BUILTINS, by_field_name
from ...protocols.parameters import PRESETS, Builtin, ParameterError
from ...topology.specs import GENERATORS
from ...workers.usercode.fingerprint import Fingerprint, fingerprint
from ...workers.usercode.ownership import file_digest
from .axes import named, split_files
from .repeat_command import assignment_flags, file_spec, imports_are_unchanged

_CliName: TypeAlias = tuple[str, dict[str, Any]]
"""A protocol on the command line: its name or ``file.py:name``, and what to ``--set``."""


@attrs.frozen
class Variant:
    name: str
    constants: str | None
    settings: dict[str, Any]
    protocol: Any
    fingerprint: Fingerprint
    arguments: list[str] | None
    """What ``sleepradio run`` takes for it, if a command line can name it."""
    spec: str | None
    """Its name or ``file.py:name``, if it was given so."""


def variants_of(
    given: Any, presets: Sequence[str], parameters: Mapping[str, Sequence[Any]]
) -> Iterator[Variant]:
    """A preset or a parameter applies to the protocols that have it, and some protocol must."""
    items = [
        (name, one)
        for name, item in named(given)
        for one in (split_files(item) if name is None and isinstance(item, str) else [item])
    ]
    known = [parameter_names(p) if isinstance(p, str) else parameter_names_of(p) for _, p in items]
    if unknown := sorted(parameters.keys() - set().union(*known)):
        choices = ", ".join(sorted(set().union(*known)))
        advice = f"choose from {choices}" if choices else "they have none"
        if any(unknown[0] in settings for _, settings in GENERATORS.values()):
            advice += f". A generator's values go in its spec, as in NAME:{unknown[0]}=1,2"
        raise ParameterError(f"no protocol of this sweep has a parameter {unknown[0]!r}: {advice}")
    if unknown := [preset for preset in presets if preset not in PRESETS]:
        raise ParameterError(f"constants must be {' or '.join(PRESETS)}, not {unknown[0]!r}")
    presets_apply = False
    for (name, item), own in zip(items, known, strict=True):
        axes = {key: values for key, values in parameters.items() if key in own}
        combinations = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
        has_presets = _has_presets(item, combinations[0])
        presets_apply |= has_presets
        cli_name = _cli_name(item)
        for preset, settings in product(presets if has_presets else [None], combinations):
            yield _variant(name, item, cli_name, preset, settings)
    if items and not presets_apply and set(presets) != {"paper"}:
        raise ParameterError("constants apply to built-in protocols by name, and none was given")


def _has_presets(item: Any, settings: dict[str, Any]) -> bool:
    if not isinstance(item, str):
        return inspect.isclass(item) and issubclass(item, Builtin)
    try:
        return item in BUILTINS or load_protocol(item, "tight", **settings) is not None
    except ParameterError:
        return False


def _cli_name(item: Any) -> _CliName | None:
    if isinstance(item, str):
        return (item, {}) if item in BUILTINS or imports_are_unchanged(file_of(item)) else None
    if spec := file_spec(item):
        return spec, {}
    only_keywords = type(item) is partial and not item.args and not vars(item)
    if only_keywords and inspect.isfunction(item.func) and (spec := file_spec(item.func)):
        return spec, item.keywords
    return None


def _variant(
    name: str | None,
    item: Any,
    cli_name: _CliName | None,
    preset: str | None,
    settings: dict[str, Any],
) -> Variant:
    file = ""
    if isinstance(item, str):
        protocol = load_protocol(item, preset or "paper", **settings)
        file = "" if item in BUILTINS else file_digest(file_of(item))
        name, arguments = name or item, _arguments(cli_name, preset, settings)
    elif type(protocol := configured(item, preset or "paper", settings)) in BUILTINS.values():
        # It is shown, and repeated, by what sets it apart from its preset.
        preset = preset or "paper"
        usual = type(protocol).preset(preset)
        own = _own_settings(protocol, settings)
        settings = {key: x for key, x in own.items() if x != getattr(usual, key)} | settings
        name, arguments = name or protocol.name, _arguments((protocol.name, {}), preset, settings)
    else:
        arguments = _arguments(cli_name, preset, settings)
        if not inspect.isclass(item):
            settings = _own_settings(item, settings) | settings
        # A subclass of a built-in inherits its name, and must not pass for it.
        inherits = isinstance(protocol, Builtin) and protocol_name(protocol) in BUILTINS
        name = name or (type(protocol).__name__ if inherits else protocol_name(protocol))
    spec = item if isinstance(item, str) else None
    return Variant(name, preset, settings, protocol, fingerprint([protocol, file]), arguments, spec)


def _own_settings(item: Any, swept: dict[str, Any]) -> dict[str, Any]:
    """An instance's fields or a partial's keywords, but for those that are swept."""
    if isinstance(item, partial):
        return item.keywords
    names = [f.name for f in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
    if attrs.has(type(item)):
        swept = by_field_name(type(item), swept)
        names = [field.name for field in attrs.fields(type(item))]
    return {name: getattr(item, name, None) for name in names if name not in swept}


def _arguments(
    cli_name: _CliName | None, preset: str | None, settings: dict[str, Any]
) -> list[str] | None:
    if cli_name is None or (changes := assignment_flags("--set", cli_name[1] | settings)) is None:
        return None
    constants = [] if preset in (None, "paper") else ["--constants", str(preset)]
    return [cli_name[0], *constants, *changes]
