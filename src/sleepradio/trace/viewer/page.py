"""Packing a trace and the viewer's sources into one page."""

import html
import os
from collections.abc import Collection
from importlib.resources import files
from string import Template

from ...base.outputs import whole_file
from ..database import Database, Span
from ..errors import TraceError
from .page_data import Room, page_data

ROOM = Room(nodes=5_000, records=500_000, megabytes=40)

_SCRIPTS = "rounds model words screen marks timeline links network panel app"


def write_page(
    store: Database,
    path: str | os.PathLike[str],
    nodes: Collection[str] | None,
    span: Span,
    overwrite: bool,
) -> None:
    with whole_file(path, inputs=[store.path], overwrite=overwrite, error=TraceError) as draft:
        draft.write_text(page_text(store, nodes, span, ROOM), "utf-8", newline="")


def page_text(store: Database, nodes: Collection[str] | None, span: Span, room: Room) -> str:
    source = files(__package__)
    return Template((source / "page.html").read_text("utf-8")).substitute(
        title=html.escape(ascii(store.facts["protocol"])[1:-1]),
        style=(source / "style.css").read_text("utf-8"),
        script="\n".join((source / f"{name}.js").read_text("utf-8") for name in _SCRIPTS.split()),
        # Without a "<", no text can close the element that holds it.
        data=page_data(store, nodes, span, room).replace("<", "\\u003c"),
    )
