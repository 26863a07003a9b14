"""``sleepradio trace``."""

from pathlib import Path
from typing import Annotated

import typer

from .options import option
from .output import say, tell


def trace(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="What `sleepradio run --trace` wrote.")
    ],
    nodes: Annotated[
        list[str] | None,
        option(
            "--node", "LABEL", "Tell this node's story, or export only it. Repeatable.", "Query"
        ),
    ] = None,
    rounds: Annotated[
        str | None,
        option("--rounds", "A:B", "Only from round A up to, but not including, B.", "Query"),
    ] = None,
    why: Annotated[
        int | None,
        option("--why", "ROUND", "Explain what --node did and heard in this round.", "Query"),
    ] = None,
    unfold: Annotated[bool, option("--unfold", None, "Tell a story in full.", "Query")] = False,
    export: Annotated[
        Path | None,
        option(
            "--export",
            "FILE",
            "Write a table (.csv, .jsonl), or a trace for Perfetto (.json).",
            "Output",
        ),
    ] = None,
    html: Annotated[
        Path | None,
        option("--html", "FILE", "Write a viewer: one page that needs no network.", "Output"),
    ] = None,
    overwrite: Annotated[
        bool, option("--overwrite", None, "Let --export and --html replace a file.", "Output")
    ] = False,
) -> None:
    """Summarise, query, explain, export or view a recorded run."""
    from ..base.outputs import check_outputs
    from ..trace.api import open_trace
    from ..trace.errors import TraceError
    from .reports.trace import incompleteness, say_story, say_summary

    if why is not None and not nodes:
        raise TraceError("--why explains one node's round: name it with --node LABEL")
    span, labels = _span(rounds), nodes or []
    check_outputs(export, html, inputs=[file], overwrite=overwrite)
    with open_trace(file) as recorded:
        if span and span.start > recorded.rounds:
            raise TraceError(f"--rounds starts after the trace's last round, {recorded.rounds}")
        for label in labels:
            recorded.neighbours(label)  # an unknown node is refused before anything is printed
        if not recorded.complete and (nodes or export or html):
            tell(f"warning: the trace is incomplete: {incompleteness(recorded)}")
        if why is not None:
            for label in labels:
                say(*recorded.explain(label, why))
        elif not export and not html:
            for number, label in enumerate(labels):
                if number:
                    say("")
                say_story(recorded, label, span, fold=not unfold)
            if not nodes:
                say_summary(recorded, span)
        for path, write in ((export, recorded.export), (html, recorded.write_html)):
            if path:
                write(path, nodes or None, span, overwrite=overwrite)
                say(f"wrote {path}")


def _span(text: str | None) -> slice | None:
    from ..trace.errors import TraceError

    if text is None:
        return None
    try:
        start, stop = (int(part) if part.strip() else None for part in text.split(":"))
    except ValueError:
        raise TraceError(f"--rounds takes A:B, such as 100:200 or 100:, not {text!r}") from None
    return slice(start or 0, stop)
