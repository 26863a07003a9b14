"""Packing a trace and the viewer's sources into one page, for a file or a notebook's cell."""

import os
from html import escape
from importlib.resources import files
from string import Template

import attrs

from ...base.outputs import whole_file
from ..database import Database, Nodes, Span
from ..errors import TraceError
from .page_data import PageLimits, TooLarge, page_data

FILE_LIMITS = PageLimits(nodes=10_000, records=500_000, megabytes=40)
NOTEBOOK_LIMITS = PageLimits(nodes=1_000, records=100_000, megabytes=8)
"""These are lower, since the notebook's file keeps all of the page."""

_SCRIPTS = "rounds node model words screen marks timeline links network panel app"


def write_page(
    trace: Database, path: str | os.PathLike[str], nodes: Nodes, span: Span, overwrite: bool
) -> None:
    with whole_file(path, inputs=[trace.path], overwrite=overwrite, error=TraceError) as temporary:
        temporary.write_text(page_text(trace, nodes, span, FILE_LIMITS), "utf-8", newline="")


def page_text(trace: Database, nodes: Nodes, span: Span, limits: PageLimits) -> str:
    source = files(__package__)
    return Template((source / "page.html").read_text("utf-8")).substitute(
        title=escape(ascii(trace.facts["protocol"])[1:-1]),
        style=(source / "style.css").read_text("utf-8"),
        script="\n".join((source / f"{name}.js").read_text("utf-8") for name in _SCRIPTS.split()),
        # Without a "<", no text can close the element that holds it.
        data=page_data(trace, nodes, span, limits).replace("<", "\\u003c"),
    )


@attrs.frozen
class Inline:
    """Shows as the viewer. Its frame has no origin, so the page cannot reach the notebook."""

    html: str = attrs.field(repr=False)
    height: int

    def _repr_html_(self) -> str:
        return (
            f'<iframe sandbox="allow-scripts" title="sleepradio trace" '
            f'style="width: 100%; height: {self.height}px; border: 0" '
            f'srcdoc="{escape(self.html)}"></iframe>'
        )


def inline(trace: Database, nodes: Nodes, span: Span, height: int) -> Inline:
    try:
        return Inline(page_text(trace, nodes, span, NOTEBOOK_LIMITS), height)
    except TooLarge as error:
        raise TraceError(
            f"this trace is too large to show in a notebook, where {error.excess}: "
            "show a part with trace.view(nodes=[...], rounds=range(A, B)), "
            "or use trace.write_html(path)"
        ) from None
