"""A combination's faults: named, identified, and with the user's code that they hold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import attrs

from ...base.user_files import file_of
from ...emulator.faults import Fault
from ...emulator.options import RunOptions
from ...workers.usercode.fingerprint import Fingerprint, fingerprint
from .repeat_command import file_spec, imports_are_unchanged


@attrs.frozen
class Faults:
    names: list[str]
    texts: list[str]
    """Their specs, without the names of their functions, which count by their ``code``."""
    code: Fingerprint | None
    """``None`` if none has a function."""
    files: list[Path]
    for_command: tuple[Fault, ...] | None
    """The same faults with each function as ``file.py:name``, if a command line can name all."""


def faults_of(option_sets: Sequence[RunOptions]) -> Iterator[Faults]:
    """Functions that differ but have one name, as closures do, are numbered in their order."""
    with_code = {id(f): f for options in option_sets for f in options.faults if f.function}
    codes = {key: fingerprint(fault.function) for key, fault in with_code.items()}
    specs = {key: _spec(fault) for key, fault in with_code.items()}
    versions: dict[str, dict[str, int]] = defaultdict(dict)
    for key, fault in with_code.items():
        known = versions[str(fault)]
        known.setdefault(codes[key].digest, len(known) + 1)

    def name(fault: Fault) -> str:
        known = versions[text := str(fault)]
        return f"{text} #{known[codes[id(fault)].digest]}" if len(known) > 1 else text

    for options in option_sets:
        own = [fault for fault in options.faults if fault.function]
        code = fingerprint([fault.function for fault in own]) if own else None
        sources = [file_of(fault.source) for fault in own if fault.source]
        nameable = all(specs[id(fault)] for fault in own)
        yield Faults(
            list(map(name, options.faults)),
            [str(_called(fault, "function")) for fault in options.faults],
            code,
            sources + code.user_files() if code else [],
            tuple(_called(f, specs.get(id(f))) for f in options.faults) if nameable else None,
        )


def _called(fault: Fault, source: str | None) -> Fault:
    return fault.with_function(fault.function, source) if fault.function else fault


def _spec(fault: Fault) -> str | None:
    if fault.source:
        return fault.source if imports_are_unchanged(file_of(fault.source)) else None
    spec = file_spec(fault.function)
    return spec if spec and "," not in spec else None  # a comma would end it
