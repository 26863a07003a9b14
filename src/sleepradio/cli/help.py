"""``--help`` as plain text, with the flags in groups.

typer groups flags only in its rich form, which is slow to load, and takes the colons and brackets
of our specs for markup.
"""

from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup

from .output import encodable

_FIRST = ("Arguments", "Protocol", "Problem", "Radio", "Topology")
_LAST = ("Output", "Options")


class PlainGroup(TyperGroup):
    """``sleepradio`` itself, whose help must survive a narrow code page."""

    def get_help(self, ctx: Any) -> str:
        return encodable(super().get_help(ctx))


class PlainCommand(TyperCommand):
    """A command, whose help has its flags under their groups' headings."""

    def get_help(self, ctx: Any) -> str:
        return encodable(super().get_help(ctx))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [each for each in self.get_params(ctx) if isinstance(each, TyperArgument)]
        return [*(str(argument.metavar) for argument in arguments), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {name: [] for name in _FIRST}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, TyperArgument):
                groups["Arguments"].append((str(parameter.metavar), parameter.help or ""))
            elif record := parameter.get_help_record(ctx):
                group = getattr(parameter, "rich_help_panel", None) or "Options"
                help = record[1].replace("\\[", "[")  # typer 0.18 escapes even plain text for rich
                groups.setdefault(group, []).append((record[0], help))
        for name in [*(name for name in groups if name not in _LAST), *_LAST]:
            if groups.get(name):
                with formatter.section(name):
                    formatter.write_dl(groups[name], col_max=24)
