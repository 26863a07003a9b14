"""``sleepradio protocols``."""

import inspect
import re
from typing import Annotated, Any

import attrs
from typer import Argument

from ..base.values import to_jsonable
from . import options
from .output import say, say_json, say_table


def protocols(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="Show this protocol and its parameters.")
    ] = None,
    json: options.Json = False,
) -> None:
    """List the built-in protocols, or describe one."""
    from ..protocols import get, names

    entries = [_describe(get(each)) for each in ([name] if name else names())]
    if json:
        say_json({"protocols": entries})
    elif name:
        (entry,) = entries
        description = re.split(r"\n\n(?:Attributes|Example):", inspect.getdoc(get(name)) or "")[0]
        say(*description.splitlines(), "")
        columns = ("name", "symbol", "paper", "tight", "meaning")
        rows = [[_word(field[column]) for column in columns] for field in entry["parameters"]]
        say_table([("parameter", *columns[1:]), *rows])
        say("", "Choose a column with --constants, and change a value with --set NAME=VALUE.")
    else:
        say_table((entry["name"], entry["model"], entry["summary"]) for entry in entries)
        say("", "`sleepradio protocols NAME` shows the parameters. Your own runs as file.py:name.")


def _describe(protocol: Any) -> dict[str, Any]:
    return {
        "name": protocol.name,
        "model": protocol.model,
        "problem": protocol.problem,
        "summary": (inspect.getdoc(protocol) or "").partition("\n")[0],
        "parameters": [
            {"name": field.name, **to_jsonable(field.metadata)}
            for field in attrs.fields(type(protocol))
        ],
    }


def _word(value: object) -> str:
    """Write a value as ``--set`` would take it."""
    if isinstance(value, dict):
        return str(value["name"])
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
