"""Edge lists, with the comment headers of SNAP and KONECT."""

import math
import re

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..errors import InputError
from . import column_names
from .guess_columns import ColumnMap
from .split import ABSENT, BLANKS, SUMMARIES, is_number
from .table import Table

_KONECT_KIND = re.compile(r"^%\s*(sym|asym|bip)\s", re.MULTILINE)
_KONECT_SIZES = re.compile(r"^%\s*(\d{1,30}) +(\d{1,30}) +(\d{1,30})$", re.MULTILINE)
_SNAP_SIZES = re.compile(r"\bNodes:\s*(\d{1,30}),?\s+Edges:\s*(\d{1,30})", re.IGNORECASE)
# As in "a -> b", "1: 2 3" and "e 1 2"; and an id with half a bracket, as "(1, 2)" leaves.
_NOTATION = re.compile(r"\S+ <?[-=→–]+>? \S|\S*[^\s:]: |e \d+ \d+$")
_HALF_BRACKET = re.compile(r"[(\[][^)\]]*+$")
SIDES_NOTE = "the two sides are numbered separately, so their nodes are L1, L2, ... and R1, R2, ..."


def declares_edges(table: Table) -> bool:
    comments = "\n".join(table.comments) + "\n"
    return any(mark.search(comments) for mark in (_KONECT_KIND, _KONECT_SIZES, _SNAP_SIZES))


def add_edges(table: Table, columns: ColumnMap, builder: GraphBuilder) -> None:
    builder.options.allow_only("an edge list")
    comments = "\n".join(table.comments) + "\n"
    kind = match[1] if (match := _KONECT_KIND.search(comments)) else None
    left, right = ("L", "R") if kind == "bip" else ("", "")
    tail, head = columns["source"], columns["target"]
    last = max(tail, head)
    if not builder.options.columns:
        _refuse_other_notation(table)
    # Extra fields may come from a separator inside an id, unless other rows have them too.
    if table.separator == BLANKS:
        widest = 2 if table.width == 2 and not table.is_numeric(0) else math.inf
    else:
        widest = len(table.header) or math.inf
    node, edge = builder.node, builder.edge
    alone = 0
    type_column = column_names.find(table.names, ["type"])
    for line, fields in table.rows_with_ids([tail, head]):
        if len(fields) <= last or not fields[tail] or not fields[head]:
            source = "".join(fields[tail : tail + 1])
            if not source or not (len(fields) > last or table.has_empty_last_cells):
                raise InputError(f"expected two nodes, found {quoted(table.shown(fields))}", line)
            node(left + source, line)
            alone += 1
            continue
        if len(fields) > widest and not (table.separator == BLANKS and is_number(fields[2])):
            table.check_width((line, fields))
        edge(node(left + fields[tail], line), node(right + fields[head], line), line)
        if type_column is not None:
            builder.orient("".join(fields[type_column : type_column + 1]).lower() == "directed")

    if not builder.options.columns:
        _check_last_row(fields, line, builder, head)
    builder.directed |= kind == "asym" or bool(re.search(r"(?m)^# Directed graph", comments))
    if alone:
        builder.notes.append(f"read {counted(alone, 'row')} without a target as just a node")
    if left:
        builder.notes.append(SIDES_NOTE)
    if sizes := _KONECT_SIZES.search(comments):
        builder.compare_count("edge", int(sizes[1]), len(builder.tails))
        _add_declared_nodes(builder, {left: int(sizes[2]), right: int(sizes[3])})
    elif sizes := _SNAP_SIZES.search(comments):
        # Some of SNAP's files list both directions of an edge and count it once.
        if 2 * int(sizes[2]) != len(builder.tails):
            builder.compare_count("edge", int(sizes[2]), len(builder.tails))
        builder.compare_count("node", int(sizes[1]), len(builder.index))
    note_odd_ids(builder)


def check_edge_list(
    table: Table, columns: ColumnMap, builder: GraphBuilder, *, of_qualities: bool
) -> None:
    """Warn or refuse if the finished edges hint at a header read as data, or measured links."""
    if not column_names.ends(table.names):
        _note_guessed_ends(table, builder, columns["source"], columns["target"])
    if not declares_edges(table):
        if not table.header:
            _note_first_row(table, builder)
        if of_qualities:
            _check_weights(table, max(columns.values()) + 1, builder)


def _check_last_row(last: list[str], line: int, builder: GraphBuilder, head: int) -> None:
    """Refuse or warn of a last row such as "Total 12", which a spreadsheet may end with."""
    word = last[0]
    if word.lower().rstrip(":").removeprefix("grand ") not in SUMMARIES:
        return
    target = "".join(last[head : head + 1])
    at = builder.index.get(word, -1)
    in_other_rows = builder.tails.count(at) + builder.heads.count(at) > bool(target)
    if in_other_rows:
        return
    if not target or is_number(target):
        raise InputError(f"{quoted(word)} starts a summary, not an edge; remove the row", line)
    builder.notes.append(f"read line {line}, which starts with {quoted(word)}, as an edge")


def _check_weights(table: Table, after_ends: int, builder: GraphBuilder) -> None:
    at = column_names.find(table.names, column_names.WEIGHTS) or after_ends
    name = column_names.simplify(table.heading(at))
    # A "key" tells the edges of a multigraph apart.
    if not table.is_numeric(at) or re.fullmatch(f"key|{column_names.BOOKKEEPING}", name):
        return
    values, cost = table.numbers(at), column_names.is_cost(name)
    # Measurements cover nearly every pair, where edges seldom do. A triangle proves nothing.
    pairs = math.comb(len(builder.index), 2)
    if len(builder.tails) >= pairs >= 3:
        arcs = {(u, v) for u, v in zip(builder.tails, builder.heads, strict=True) if u != v}
        joined = len({(u, v) if u < v else (v, u) for u, v in arcs})
        complete = joined >= 0.9 * pairs and len(arcs) > 3
        if complete and len({tuple(fields[at : at + 1]) for _, fields in table}) > 1:
            advice = "--threshold to keep the links of at least that quality"
            raise InputError(
                "lists a value for all or nearly all pairs of nodes, like measured links; give "
                f"{'only the rows of real links' if cost else advice}, or --format edges to read "
                "each row as an edge"
            )
    if cost:
        return
    if 0 in values or max(values) < 0:
        builder.notes.append(
            "read weights of 0 or less as edges too (for link qualities, give --threshold)"
        )
    elif 0 < min(values) < max(values) <= 1:
        builder.notes.append("ignored the weights (for link qualities, give --threshold)")


def _note_guessed_ends(table: Table, builder: GraphBuilder, tail: int, head: int) -> None:
    line, fields = table.sample[0]
    guessed = not builder.options.columns
    if guessed and len(table.header) > 2:
        names = " and ".join(quoted(table.header[at]) for at in (tail, head))
        builder.notes.append(f"took the columns {names} for source and target (see --columns)")
    elif table.header or table.is_numeric(0):
        return
    elif guessed and table.separator == BLANKS and len(fields) > 2 and not is_number(fields[2]):
        builder.notes.append(
            f"read only the first two words of rows such as {quoted(table.shown(fields))} "
            "(put quotes around an id with a space)"
        )
    elif len(builder.tails) > 1 and all(
        builder.tails.count(k) + builder.heads.count(k) == 1 for k in (0, 1)
    ):
        builder.notes.append(
            f"read line {line}, {quoted(table.shown(fields))}, as an edge "
            "(if it is a header, write source and target)"
        )


def _refuse_other_notation(table: Table) -> None:
    line, fields = table.sample[0]
    if table.names[:1] == ["id"] and set(table.names[1:2]) & set(column_names.LABELS):
        if not column_names.ends(table.names):
            raise InputError("is a table of nodes; give the table of edges, with source and target")
    elif all(_is_valued_list(row) for _, row in table.sample):
        raise InputError(
            f"{quoted(table.shown(fields))} lists neighbours with a value each, as a Castalia "
            "path-loss map does; write a row of source, target and quality for each link",
            line,
        )
    elif not table.header and all(
        _NOTATION.match(" ".join(row)) or _HALF_BRACKET.match(row[0]) for _, row in table.sample
    ):
        raise InputError(
            f"expected two ids and nothing around them, found {quoted(table.shown(fields))}; "
            "remove the arrows, brackets or prefixes, or put quotes around each id (for rows of a "
            "node, a colon and its neighbours, give --format adjlist)",
            line,
        )


def _is_valued_list(fields: list[str]) -> bool:
    return re.fullmatch(r"\d++ ?[> ]( ?\d++:-?[\d.]++)++", " ".join(fields)) is not None


def _add_declared_nodes(builder: GraphBuilder, sides: dict[str, int]) -> None:
    """KONECT numbers nodes from 1. If the ids do otherwise, the missing ones have no names."""
    total = sum(sides.values())
    builder.check_size(total, 0)
    declared = (f"{side}{k}" for side, count in sides.items() for k in range(1, count + 1))
    if sum(name in builder.index for name in declared) == len(builder.index):
        for side, count in sides.items():
            builder.number_nodes(count, side)
    builder.compare_count("node", total, len(builder.index))


def _note_first_row(table: Table, builder: GraphBuilder) -> None:
    line, fields = table.sample[0]
    rest = len(builder.tails) - 1
    counts_edges = fields[-1] == str(rest) and rest > 1
    nodes = int(fields[0]) if fields[0].isdecimal() and len(fields[0]) < 30 else 0
    # Read as an edge, the row itself may have added two nodes.
    if counts_edges and nodes > 2 and nodes >= len(builder.index) - 2:
        suspicion = "counts the nodes and edges"
    elif fields == ["0", "1", "2"] and rest > 1 and all("." in w for w in table.column(2)[1:]):
        suspicion = "is pandas' header"
    else:
        return
    builder.notes.append(
        f"read line {line}, {quoted(table.shown(fields))}, as an edge "
        f"(if it {suspicion}, start it with #)"
    )


def note_odd_ids(builder: GraphBuilder) -> None:
    """Any text is an id, so a stray word or a number written in two ways is no error."""
    odd = [name for name in builder.index if not (name.isdecimal() and "0" < name[0] <= "9")]
    for name in odd:
        same = re.fullmatch(r"\+?0*(0|[1-9]\d*+)(?:[.,]0+)?", name[:100])
        if same and same[1] != name and same[1] in builder.index:
            builder.notes.append(f"kept {quoted(name)} and {quoted(same[1])} as different nodes")
            return
    folded: dict[str, str] = {}
    for name in odd:
        if (first := folded.setdefault(name.casefold(), name)) != name:
            builder.notes.append(f"kept {quoted(first)} and {quoted(name)} as different nodes")
            break
    words = [name for name in odd if not (name.isascii() and name.lstrip("-").isdecimal())]
    few_among_numbers = len(words) <= 4 and len(builder.index) > 2 * len(words)  # a header's worth
    if words and few_among_numbers:
        builder.notes.append(
            f"read {', '.join(map(quoted, words))} as ids, though all others are numbers"
        )
    elif blank := next((name for name in words if name.lower().strip("-:") in ABSENT), None):
        builder.notes.append(f"read {quoted(blank)} as an id, though it may stand for none")
