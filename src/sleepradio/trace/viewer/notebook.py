"""The viewer in a notebook's cell."""

from collections.abc import Collection
from html import escape

import attrs

from ..database import Database, Span
from ..errors import TraceError
from .page import page_text
from .page_data import Room, TooLarge

ROOM = Room(nodes=1_000, records=100_000, megabytes=8)
"""Less than a page's, since the notebook's file keeps all of it."""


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


def inline(store: Database, nodes: Collection[str] | None, span: Span, height: int) -> Inline:
    try:
        return Inline(page_text(store, nodes, span, ROOM), height)
    except TooLarge as error:
        raise TraceError(
            f"this trace is too large to show in a notebook, where {error.excess}: "
            "show a part with trace.view(nodes=[...], rounds=range(A, B)), "
            "or use trace.write_html(path)"
        ) from None
