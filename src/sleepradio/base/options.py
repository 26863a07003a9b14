"""The one way to declare an option, with its default, its check and its flag.

``RunOptions`` and ``TopologyOptions`` are declared so. cli/flags.py makes the commands' flags from
them, and ``flags`` writes the values back as words for the line that ``command_text`` makes.
"""

import os
import shlex
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, Self

import attrs

from .errors import OptionError
from .text import safe_repr


def _as_texts(value: object) -> list[str]:
    return [str(item) for item in value] if isinstance(value, tuple) else [str(value)]


def option(
    default: object,
    check: Callable[[str, Any], object],
    flag: str,
    metavar: str | None,
    help: str,
    *,
    group: str,
    words: tuple[object, ...] = (),
    read: Callable[[str], object] = str,
    write: Callable[[Any], list[str]] = _as_texts,
    repeat: bool = False,
    vary: bool = False,
    use: str = "",
) -> Any:
    """A field of an ``Options`` class.

    Args:
        check: From the option's name and a given value to the value to use.
        metavar: What stands for the value in ``--help``. ``None`` makes the flag a switch.
        group: The flag's heading in ``--help``.
        words: Values that need no check, besides the default.
        read: From the flag's text to a value.
        write: From a value to the flag's texts, one for each time that the flag is given.
        repeat: Whether the flag may be repeated, to make one list.
        vary: Whether a sweep takes several values, and compares them.
        use: What the option is for, to tell somebody who gives it where it has no effect.
    """

    def convert(value: Any, field: "attrs.Attribute[Any]") -> object:
        is_a_word = any(type(value) is type(word) and value == word for word in (default, *words))
        return value if is_a_word else check(field.name, value)

    about = {"flag": flag, "metavar": metavar, "help": help, "group": group, "use": use}
    how = {"read": read, "write": write, "repeat": repeat, "vary": vary}
    converter = attrs.Converter(convert, takes_field=True)
    return attrs.field(default=default, converter=converter, metadata=about | how)


class Options:
    """The base of an attrs class whose fields are made by ``option``."""

    __slots__ = ()

    @classmethod
    def declared(cls) -> dict[str, "attrs.Attribute[Any]"]:
        """The fields that are options, by name."""
        fields = attrs.fields_dict(cls)  # type: ignore[arg-type]
        return {name: field for name, field in fields.items() if "flag" in field.metadata}

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """The options among a function's ``locals()``, which may hold other things too."""
        return cls(**{name: arguments[name] for name in cls.declared() if name in arguments})

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, as keyword arguments."""
        values = {field: getattr(self, name) for name, field in self.declared().items()}
        return {field.name: value for field, value in values.items() if value != field.default}

    def flags(self) -> list[str]:
        """The options that differ from their defaults, as words for a command."""
        fields, words = self.declared(), []
        for name, value in self.given().items():
            flag, write = fields[name].metadata["flag"], fields[name].metadata["write"]
            if isinstance(value, bool):
                words.append(flag if value else f"--no-{flag[2:]}")
            else:
                words += [word for text in write(value) for word in (flag, text)]
        return words


def command_text(command: str, arguments: Iterable[object], flags: Iterable[str] = ()) -> str:
    """The line for ``sleepradio COMMAND``. ``flags`` are the options, each followed by its value.

    An argument that starts with a dash can only be a file, and would be taken for an option. It
    gets ``./`` in front, since after the usual ``--`` the user could add no more options.

    >>> command_text("run", ["mis-cd", "-my graph.csv"], ["--seed", "3"])
    "sleepradio run mis-cd './-my graph.csv' --seed 3"
    """
    words = [f"{os.curdir}/{text}" if text[:1] == "-" else text for text in map(str, arguments)]
    return shlex.join(["sleepradio", command, *words, *flags])


def choice(name: str, value: object, choices: tuple[str, ...]) -> str:
    """Check that an option is one of these words."""
    if not isinstance(value, str) or value not in choices:
        raise OptionError(f"{name} must be one of {', '.join(choices)}, not {safe_repr(value)}")
    return str(value)


def whole(name: str, value: object, least: int | None = None) -> int:
    """Check that an option is a whole number. numpy's count, but ``True`` does not."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise OptionError(f"{name} must be a whole number, not {safe_repr(value)}")
    if least is not None and int(value) < least:
        raise OptionError(f"{name} must be at least {least}, not {safe_repr(int(value))}")
    return int(value)
