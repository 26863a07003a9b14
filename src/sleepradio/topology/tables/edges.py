"""Edge lists, with the comment headers of SNAP and KONECT."""

import math
import re

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..errors import InputError
from ..limits import enforce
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


def add_edges(table: Table, roles: ColumnMap, draft: GraphBuilder) -> None:
    draft.options.allow_only("an edge list")
    comments = "\n".join(table.comments) + "\n"
    kind = match[1] if (match := _KONECT_KIND.search(comments)) else None
    left, right = ("L", "R") if kind == "bip" else ("", "")
    tail, head = roles["source"], roles["target"]
    last = max(tail, head)
    if not draft.options.columns:
        _refuse_other_notation(table)
    # Extra fields may come from a separator inside an id, unless other rows have them too.
    if table.separator == BLANKS:
        widest = 2 if table.width == 2 and not table.is_numeric(0) else math.inf
    else:
        widest = len(table.header) or math.inf
    node, edge = draft.node, draft.edge
    alone = 0
    typed = column_names.find(table.names, ["type"])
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
        if typed is not None:
            draft.orient("".join(fields[typed : typed + 1]).lower() == "directed")

    if not draft.options.columns:
        _doubt_summary(fields, line, draft, head)
    draft.directed |= kind == "asym" or bool(re.search(r"(?m)^# Directed graph", comments))
    if alone:
        draft.notes.append(f"read {counted(alone, 'row')} without a target as just a node")
    if left:
        draft.notes.append(SIDES_NOTE)
    if sizes := _KONECT_SIZES.search(comments):
        draft.compare_count("edge", int(sizes[1]), len(draft.tails))
        _add_declared_nodes(draft, {left: int(sizes[2]), right: int(sizes[3])})
    elif sizes := _SNAP_SIZES.search(comments):
        # Some of SNAP's files list both directions of an edge and count it once.
        if 2 * int(sizes[2]) != len(draft.tails):
            draft.compare_count("edge", int(sizes[2]), len(draft.tails))
        draft.compare_count("node", int(sizes[1]), len(draft.index))
    note_odd_ids(draft)


def doubt_edges(table: Table, roles: ColumnMap, draft: GraphBuilder, *, of_qualities: bool) -> None:
    """Tell what only the finished edges show: a first row that is none, or measured links."""
    if not column_names.ends(table.names):
        _note_guessed_ends(table, draft, roles["source"], roles["target"])
    if not declares_edges(table):
        if not table.header:
            _note_first_row(table, draft)
        if of_qualities:
            _doubt_qualities(table, max(roles.values()) + 1, draft)


def _doubt_summary(last: list[str], line: int, draft: GraphBuilder, head: int) -> None:
    word = last[0]
    if word.lower().rstrip(":").removeprefix("grand ") not in SUMMARIES:
        return
    target = "".join(last[head : head + 1])
    at = draft.index.get(word, -1)
    if draft.tails.count(at) + draft.heads.count(at) > bool(target):
        return
    if not target or is_number(target):
        raise InputError(f"{quoted(word)} starts a summary, not an edge; remove the row", line)
    draft.notes.append(f"read line {line}, which starts with {quoted(word)}, as an edge")


def _doubt_qualities(table: Table, after_ends: int, draft: GraphBuilder) -> None:
    at = column_names.find(table.names, column_names.WEIGHTS) or after_ends
    name = column_names.simplify(table.heading(at))
    # A "key" tells the edges of a multigraph apart.
    if not table.is_numeric(at) or re.fullmatch(f"key|{column_names.BOOKKEEPING}", name):
        return
    values, cost = table.numbers(at), column_names.is_cost(name)
    pairs = math.comb(len(draft.index), 2)
    if len(draft.tails) >= pairs >= 3:
        arcs = {(u, v) for u, v in zip(draft.tails, draft.heads, strict=True) if u != v}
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
        draft.notes.append(
            "read weights of 0 or less as edges too (for link qualities, give --threshold)"
        )
    elif 0 < min(values) < max(values) <= 1:
        draft.notes.append("ignored the weights (for link qualities, give --threshold)")


def _note_guessed_ends(table: Table, draft: GraphBuilder, tail: int, head: int) -> None:
    line, fields = table.sample[0]
    guessed = not draft.options.columns
    if guessed and len(table.header) > 2:
        names = " and ".join(quoted(table.header[at]) for at in (tail, head))
        draft.notes.append(f"took the columns {names} for source and target (see --columns)")
    elif table.header or table.is_numeric(0):
        return
    elif guessed and table.separator == BLANKS and len(fields) > 2 and not is_number(fields[2]):
        draft.notes.append(
            f"read only the first two words of rows such as {quoted(table.shown(fields))} "
            "(put quotes around an id with a space)"
        )
    elif len(draft.tails) > 1 and all(
        draft.tails.count(k) + draft.heads.count(k) == 1 for k in (0, 1)
    ):
        draft.notes.append(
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


def _add_declared_nodes(draft: GraphBuilder, sides: dict[str, int]) -> None:
    """KONECT numbers nodes from 1. If the ids do otherwise, the missing ones have no names."""
    total = sum(sides.values())
    enforce(draft.limits, "nodes", total)
    declared = (f"{side}{k}" for side, count in sides.items() for k in range(1, count + 1))
    if sum(name in draft.index for name in declared) == len(draft.index):
        for side, count in sides.items():
            draft.number_nodes(count, side)
    draft.compare_count("node", total, len(draft.index))


def _note_first_row(table: Table, draft: GraphBuilder) -> None:
    line, fields = table.sample[0]
    rest = len(draft.tails) - 1
    sized = fields[0].isdecimal() and fields[-1] == str(rest) and len(fields[0]) < 30
    if sized and rest > 1 and int(fields[0]) >= len(draft.index) - 2 and int(fields[0]) > 2:
        doubt = "counts the nodes and edges"
    elif fields == ["0", "1", "2"] and rest > 1 and all("." in w for w in table.column(2)[1:]):
        doubt = "is pandas' header"
    else:
        return
    draft.notes.append(
        f"read line {line}, {quoted(table.shown(fields))}, as an edge "
        f"(if it {doubt}, start it with #)"
    )


def note_odd_ids(draft: GraphBuilder) -> None:
    """Any text is an id, so a stray word or a number written in two ways is no error."""
    odd = [name for name in draft.index if not (name.isdecimal() and "0" < name[0] <= "9")]
    for name in odd:
        same = re.fullmatch(r"\+?0*(0|[1-9]\d*+)(?:[.,]0+)?", name[:100])
        if same and same[1] != name and same[1] in draft.index:
            draft.notes.append(f"kept {quoted(name)} and {quoted(same[1])} as different nodes")
            return
    folded: dict[str, str] = {}
    for name in odd:
        if (first := folded.setdefault(name.casefold(), name)) != name:
            draft.notes.append(f"kept {quoted(first)} and {quoted(name)} as different nodes")
            break
    words = [name for name in odd if not (name.isascii() and name.lstrip("-").isdecimal())]
    if words and len(words) <= 4 and len(draft.index) > 2 * len(words):
        draft.notes.append(
            f"read {', '.join(map(quoted, words))} as ids, though all others are numbers"
        )
    elif blank := next((name for name in words if name.lower().strip("-:") in ABSENT), None):
        draft.notes.append(f"read {quoted(blank)} as an id, though it may stand for none")
