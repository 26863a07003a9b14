"""Which of three things a table lists: edges, positions or measured links."""

import math

from sleepradio.topology.draft import Draft
from sleepradio.topology.errors import InputError, quoted, unsupported
from sleepradio.topology.readers import columns
from sleepradio.topology.readers.edges import (
    add_edges,
    declares_edges,
    end_columns,
    named_end_columns,
)
from sleepradio.topology.readers.links import add_links
from sleepradio.topology.readers.positions import add_positions
from sleepradio.topology.readers.rows import SAMPLE_ROWS
from sleepradio.topology.readers.table import Table

_OR_EDGES = "or --format edges to read each row as an edge"


def read_table(text: str, draft: Draft, *, named_edges: bool = False) -> None:
    """Go by the options, then the header, then the values. Refuse what stays in doubt."""
    table = Table(text, draft.notes)
    named_positions = columns.degrees(table.names) or columns.axes(table.names)
    named_ends = columns.ends(table.names)
    declared = declares_edges(table)
    if draft.options.radius is not None:
        pairs = table.width == 2 and not (table.has_fractions(0) or table.has_fractions(1))
        if not columns.likely_axes(table.names) and not named_positions:
            if named_ends or declared:
                draft.options.allow_only("an edge list", "threshold", "links")
            if pairs:
                raise InputError(
                    "--radius does not apply to an edge list; if the rows are x y, "
                    "give --format positions"
                )
        add_positions(table, draft)
    elif named_positions and not named_ends:
        add_positions(table, draft)
    elif draft.options.threshold is not None or set(table.names) & set(columns.QUALITIES):
        if not named_ends:
            _refuse_matrix(table)
            _refuse_fractional_ends(table)
        add_links(table, draft)
    else:
        if not (named_end_columns(table) or declared or named_edges):
            _refuse_matrix(table)
            _refuse_lists(table)
            _refuse_positions(table, draft)
        add_edges(table, draft)
        if not declared:
            _refuse_qualities(table, draft)


def _refuse_matrix(table: Table) -> None:
    rows = [fields for _, fields in table.sample]
    size = len(rows)
    labelled = table.width == size + 1 and all(row[0] in table.header for row in rows)
    bits = table.width >= max(3, size) and all(
        table.is_numeric(at) and set(table.numbers(at)) <= {0, 1} for at in range(table.width)
    )
    square = table.width == size > 2 and all(len(row) == size for row in rows)
    mirrored = square and all(rows[i][j] == rows[j][i] for i in range(size) for j in range(i))
    if labelled or mirrored or bits or (table.width >= SAMPLE_ROWS and not table.header):
        raise InputError("looks like an adjacency matrix. " + unsupported("That"))


def _refuse_fractional_ends(table: Table) -> None:
    if any(map(table.has_fractions, end_columns(table))):
        raise InputError(
            "expected rows of source, destination and quality, but the first two columns hold "
            "fractions; for positions give --radius, and if they are ids, --format links",
            table.sample[0][0],
        )


def _refuse_lists(table: Table) -> None:
    rows = [fields for _, fields in table.sample]
    size = len(rows)
    widths = set(map(len, rows))
    firsts = {row[0] for row in rows}
    tails = ([cell in firsts for row in rows for cell in row[start:]] for start in (1, 2))
    if len(widths) > 1 and len(firsts) == size and all(2 * sum(ids) > len(ids) for ids in tails):
        raise InputError(
            f"has rows of {min(widths)} to {max(widths)} fields, like adjacency lists; give "
            f"--format metis if it is METIS, {_OR_EDGES}. "
            + unsupported("Any other adjacency list")
        )


def _refuse_positions(table: Table, draft: Draft) -> None:
    if not table.is_numeric(1):
        return
    line, fields = table.sample[0]
    row = quoted(table.shown(fields))
    if not table.has_fractions(1):
        if table.width < 3 or not table.is_numeric(2) or _repeats_first_column(table):
            return
        # A weighted path or tree, too, has each node once in the first column.
        firsts, seconds = table.column(0), table.column(1)
        linked = table.width == 3 and len(set(seconds) - set(firsts)) <= 1 < len(firsts)
        weights = table.has_fractions(2) or len(set(table.column(2))) == 1
        if linked and weights and not any(map(str.__eq__, firsts, seconds)):
            draft.notes.append(f"read {row} as a weighted edge (for positions, give --radius)")
            return
    raise InputError(
        f"{row} looks like a position; give --radius to join the nodes within that distance, "
        + _OR_EDGES,
        line,
    )


def _repeats_first_column(table: Table) -> bool:
    """Whether many rows share their first field with a different row, as no positions do."""
    seen: dict[str, list[str]] = {}
    return any(seen.setdefault(fields[0], fields) != fields for _, fields in table)


def _refuse_qualities(table: Table, draft: Draft) -> None:
    at = columns.find(table.names, columns.WEIGHTS) or max(end_columns(table)) + 1
    if not table.is_numeric(at) or table.names[at : at + 1] == ["key"]:  # of a multigraph
        return
    values = table.numbers(at)
    pairs = math.comb(len(draft.index), 2)
    if len(draft.tails) >= pairs >= 3:
        arcs = {(u, v) for u, v in zip(draft.tails, draft.heads, strict=True) if u != v}
        joined = len({(u, v) if u < v else (v, u) for u, v in arcs})
        complete = joined >= 0.9 * pairs and len(arcs) > 3
        if complete and len({tuple(fields[at : at + 1]) for _, fields in table}) > 1:
            raise InputError(
                "lists a value for all or nearly all pairs of nodes, like link qualities; give "
                f"--threshold to keep the links of at least that quality, {_OR_EDGES}"
            )
    if 0 in values or max(values) < 0:
        draft.notes.append(
            "read weights of 0 or less as edges too (for link qualities, give --threshold)"
        )
    elif 0 < min(values) < max(values) <= 1:
        draft.notes.append("ignored the weights (for link qualities, give --threshold)")
