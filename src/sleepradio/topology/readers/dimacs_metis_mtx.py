"""Formats that declare their size and number nodes from 1: DIMACS, PACE, METIS, Matrix Market.

scipy's Matrix Market reader is not used: it refuses the banner that networkrepository writes,
and it allocates whatever the header declares.
"""

import itertools
import re
from collections.abc import Iterator

from ...base.text import counted, quoted
from ..builder import GraphBuilder, finite, whole
from ..errors import InputError, unsupported
from ..tables.edges import SIDES_NOTE
from ..tables.split import Row, expected, split_rows

BANNER = r"(?:.*\n){0,20}?[ \t]*+%++[ \t]*+matrixmarket(.*)"


def node_index(text: str, count: int, line: int) -> int:
    number = whole(text, "a node", line)
    if not 1 <= number <= count:
        raise InputError(f"node {number} is outside the declared range 1 to {count}", line)
    return number - 1


def read_dimacs(text: str, builder: GraphBuilder) -> None:
    """``p edge N M``, then ``e U V`` lines. PACE leaves out the ``e``."""
    rows = (row for row in split_rows(text) if not row[1][0].startswith(("c", "C")))
    line, fields = row = next(rows, (1, []))
    if len(fields) not in (3, 4) or fields[0].lower() != "p":
        raise expected('a problem line such as "p edge NODES EDGES"', row)
    if len(fields) == 4 and fields[1].lower() in ("cnf", "wcnf", "hs", "htd"):
        raise InputError(unsupported(f"The problem type {quoted(fields[1])}"), line)
    nodes = whole(fields[-2], "the node count", line)
    edges = whole(fields[-1], "the edge count", line)
    builder.check_size(nodes, edges, line)
    builder.number_nodes(nodes)
    for line, fields in rows:
        kind = fields[0].lower()
        if kind in ("n", "v", "d", "x"):  # weights, drawings and generator settings
            continue
        ends = fields[1:] if kind in ("e", "a") else fields
        if len(ends) < 2 or kind == "p":
            raise expected("an edge", (line, fields))
        builder.edge(node_index(ends[0], nodes, line), node_index(ends[1], nodes, line), line)
        builder.orient(kind == "a")
    builder.compare_count("edge", edges, len(builder.tails))


def read_metis(text: str, builder: GraphBuilder) -> None:
    """``N M [FMT [NCON]]``, then a line of neighbours for each node, blank if it has none."""
    rows = split_rows(text, keep_empty=True)
    line, fields = row = next((row for row in rows if row[1]), (1, []))
    if not 2 <= len(fields) <= 4 or not re.fullmatch(r"0*[01]{0,3}", "".join(fields[2:3])[:9]):
        raise expected('the METIS header "NODES EDGES [FMT [NCON]]"', row)
    nodes, edges, flags, weights = [*(whole(field, "a count", line) for field in fields), 0, 0][:4]
    builder.check_size(nodes, edges, line)
    # FMT's digits say whether a line has a size, weights of the node, and weights of the edges.
    skip = bool(flags // 100) + (max(1, weights) if flags // 10 % 10 else 0)
    step = 1 + flags % 10

    arcs: list[tuple[int, int]] = []
    lines: list[int] = []
    for node, (line, fields) in enumerate(itertools.islice(rows, nodes)):
        if len(fields) < skip or (len(fields) - skip) % step:
            raise expected("the weights that the header declares", (line, fields))
        arcs += [(node, node_index(field, nodes, line)) for field in fields[skip::step]]
        builder.check_edges(len(arcs) // 2, line)
        lines.append(line)
    listed = len(lines)
    if extra := next((row for row in rows if row[1]), None):
        raise InputError(
            f"has more lines than the {counted(nodes, 'node')} of its METIS header (a blank line "
            "is a node); if it is an edge list, give --format edges",
            extra[0],
        )
    # Editors trim the blank lines of isolated nodes at the end, which loses no edge.
    if listed < nodes and len(arcs) != 2 * edges:
        raise InputError(
            f"ends after {listed:,} of the {counted(nodes, 'node')} of its METIS header, so it is "
            "cut short; if it is an edge list, give --format edges",
            line,
        )
    present = set(arcs)
    for tail, head in arcs:
        if (head, tail) not in present:
            raise InputError(
                f"node {tail + 1} lists {head + 1} but {head + 1} does not list {tail + 1}, as "
                "METIS requires; has a blank line been added or lost?",
                lines[tail],
            )
        if tail <= head:
            builder.edge(tail, head)
    builder.number_nodes(nodes)
    builder.compare_count("node", nodes, listed)
    builder.compare_count("edge", edges, len(builder.tails))


def read_matrix_market(text: str, builder: GraphBuilder) -> None:
    """Each entry that is not zero is an edge between its row and its column."""
    banner = re.match(BANNER, text, re.IGNORECASE)
    words = banner[1].lower().split() if banner else []
    dense = "array" in words
    mirrored = any(word in words for word in ("symmetric", "skew-symmetric", "hermitian"))
    rows = split_rows(text)
    line, fields = row = next(rows, (1, []))
    if len(fields) != (2 if dense else 3):
        raise expected('the size line "ROWS COLUMNS ENTRIES" (or give --format edges)', row)
    height, width, *stated = (whole(field, "a size", line) for field in fields)
    offset = 0 if height == width else height  # unless square, columns are nodes after the rows
    builder.check_size(offset + width, sum(stated), line)
    if offset:
        builder.number_nodes(height, "L")
        builder.notes.append(f"the matrix is not square: {SIDES_NOTE}")
    builder.number_nodes(width, "R" if offset else "")
    builder.directed = "general" in words and not offset

    if dense:
        below = int("skew-symmetric" in words)
        stated = [(height - below) * (height - below + 1) // 2 if mirrored else height * width]
        rows = _with_coordinates(rows, height, width, below if mirrored else None)
    count = zeros = infinite = 0
    valued = False
    for line, fields in rows:
        if len(fields) < 2:
            raise expected("a row and a column", (line, fields))
        if valued and len(fields) == 2:
            raise expected("a row, a column and a value", (line, fields))
        valued = len(fields) > 2
        tail, head = node_index(fields[0], height, line), node_index(fields[1], width, line)
        count += 1
        if valued and not any([_is_nonzero(value, line) for value in fields[2:]]):  # noqa: C419
            zeros += 1
        else:
            builder.edge(tail, offset + head, line)
            infinite += valued and "inf" in fields[2].lower()
    if infinite:
        builder.notes.append(
            f"read {counted(infinite, 'infinite value')} like any other but 0, as an edge"
        )
    if zeros and not dense:
        builder.notes.append(f"dropped {counted(zeros, 'zero')} stored in the matrix")
    builder.compare_count("value", stated[0], count)


def _is_nonzero(value: str, line: int) -> bool:
    is_infinite = value.lstrip("+-").lower() in ("inf", "infinity")
    return is_infinite or finite(value, "the value", line) != 0


def _with_coordinates(
    rows: Iterator[Row], height: int, width: int, below: int | None
) -> Iterator[Row]:
    """A dense matrix runs down each column, from ``below`` the diagonal if it is symmetric."""
    cells = ((i, j) for j in range(width) for i in range(0 if below is None else j + below, height))
    for line, fields in rows:
        if (cell := next(cells, None)) is None:
            raise InputError(f"has more values than a {height} × {width} matrix", line)
        yield line, [str(cell[0] + 1), str(cell[1] + 1), *fields]
