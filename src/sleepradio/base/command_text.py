"""Writing down a command for the user to paste into a shell."""

import os
import shlex
from collections.abc import Iterable


def command_text(command: str, arguments: Iterable[object], flags: Iterable[str] = ()) -> str:
    """The line for ``sleepradio COMMAND``. ``flags`` are the options, each followed by its value.

    An argument that starts with a dash can only be a file, and would be taken for an option. It
    gets ``./`` in front, since after the usual ``--`` the user could add no more options.

    >>> command_text("run", ["mis-cd", "-my graph.csv"], ["--seed", "3"])
    "sleepradio run mis-cd './-my graph.csv' --seed 3"
    """
    words = [f"{os.curdir}/{text}" if text[:1] == "-" else text for text in map(str, arguments)]
    return shlex.join(["sleepradio", command, *words, *flags])
