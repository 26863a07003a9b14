"""Flags from a class that declares options, so that no command spells them out.

A field's ``metadata`` has its ``flag``, ``metavar``, ``help`` and ``group`` in ``--help``. It may
have ``read``, from text to the value (``str`` by default); ``repeat``, for a flag whose values make
one list; and ``vary``, if sweeps take several values. A field without a ``metavar`` is a switch.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import attrs
from typer import Option

from ..base.errors import OptionError

Command = Callable[..., None]


def flags_of(
    options: type, into: str, *, vary: bool = False, omit: tuple[str, ...] = ()
) -> Callable[[Command], Command]:
    """Replace a command's parameter ``into`` by a flag for each field of ``options``.

    That parameter then gets a dict of the values that were given. With ``vary``, the flags that
    sweeps can vary are repeatable, and give lists.
    """
    fields = [f for f in attrs.fields(options) if "flag" in f.metadata and f.name not in omit]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def expanded(**arguments: Any) -> None:
            texts = {field: arguments.pop(field.name) for field in fields}
            given = {f.name: _read(f, text) for f, text in texts.items() if text not in (None, [])}
            command(**arguments, **{into: given})

        parameters = []
        for parameter in inspect.signature(command).parameters.values():
            if parameter.name == into:
                parameters += [_parameter(field, vary) for field in fields]
            else:
                parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
        expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        expanded.__annotations__ = {p.name: p.annotation for p in parameters}
        return expanded

    return decorate


def _parameter(field: "attrs.Attribute[Any]", vary: bool) -> inspect.Parameter:
    about = field.metadata
    flag, help, kind = about["flag"], about["help"], Any
    if about["metavar"] is None:
        flag, kind = f"{flag}/--no-{flag[2:]}", bool | None  # type: ignore[assignment]
    elif vary and about.get("vary"):
        help, kind = f"{help} Repeat it to compare.", list[str] | None  # type: ignore[assignment]
    else:
        kind = list[str] | None if about.get("repeat") else str | None  # type: ignore[assignment]
    option = Option(
        flag,
        metavar=about["metavar"],
        help=help,
        show_default=False,
        rich_help_panel=about["group"],
    )
    return inspect.Parameter(
        field.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )


def _read(field: "attrs.Attribute[Any]", text: Any) -> Any:
    if isinstance(text, list):
        return [_read(field, item) for item in text]
    try:
        return text if isinstance(text, bool) else field.metadata.get("read", str)(text)
    except ValueError as error:
        if type(error) is not ValueError:  # one of ours, which says more
            raise
        flag, metavar = field.metadata["flag"], field.metadata["metavar"]
        raise OptionError(f"{flag} {metavar}: cannot read {text!r}") from None
