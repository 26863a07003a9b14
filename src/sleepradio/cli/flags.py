"""Flags from a class that declares options, so that no command spells them out.

base/options.py says how an option is declared.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import attrs

from ..base.errors import OptionError
from ..base.options import Options
from .options import option

Command = Callable[..., None]


def flags_of(
    options: type[Options], into: str, *, vary: bool = False
) -> Callable[[Command], Command]:
    """Replace a command's parameter ``into`` by a flag for each field of ``options``.

    That parameter then gets a dict of the values that were given. With ``vary``, the flags that
    sweeps can vary are repeatable, and give lists.
    """
    fields = options.declared().values()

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
    flag, metavar, help = about["flag"], about["metavar"], about["help"]
    kind: Any = list[str] | None if about["repeat"] else str | None
    if metavar is None:
        flag, kind = f"{flag}/--no-{flag[2:]}", bool | None
    elif vary and about["vary"]:
        help, kind = f"{help} Repeat it to compare.", list[str] | None
    annotation = Annotated[kind, option(flag, metavar, help, about["group"])]
    return inspect.Parameter(
        field.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _read(field: "attrs.Attribute[Any]", text: Any) -> Any:
    if isinstance(text, list):
        return [_read(field, item) for item in text]
    try:
        return text if isinstance(text, bool) else field.metadata["read"](text)
    except ValueError as error:
        if type(error) is not ValueError:  # one of ours, which says more
            raise
        flag, metavar = field.metadata["flag"], field.metadata["metavar"]
        raise OptionError(f"{flag} {metavar}: cannot read {text!r}") from None
