"""The file formats by name, and how to recognise them."""

import contextlib
import functools
import itertools
import re
from collections.abc import Callable
from pathlib import Path

from ..base.text import quoted
from .builder import GraphBuilder
from .decoding import as_text, read_bytes
from .errors import InputError, unsupported
from .moving import detect as moving
from .moving.contacts import add_contacts
from .readers.cooja import read_cooja
from .readers.dimacs_metis_mtx import BANNER, read_dimacs, read_matrix_market, read_metis
from .readers.dot import read_dot
from .readers.gml import read_gml
from .readers.graph6 import read_graph6
from .readers.graphml_gexf import read_gexf, read_graphml
from .readers.json_graph import read_node_link
from .readers.pajek_tsplib_inet import is_inet, read_inet, read_pajek, read_tsplib
from .readers.xlsx import is_workbook, sheet_as_csv
from .tables.adjacency import read_lists
from .tables.guess_kind import read_table
from .tables.links import read_k7, read_tossim
from .tables.matrix import read_matrix
from .tables.split import split_rows

Reader = Callable[[str, GraphBuilder], None]

_read_table = functools.partial(read_table, add_contacts=add_contacts)
_TABLES = ("edges", "positions", "links", "contacts")
# The other readers check their own options.
_WITHOUT_OPTIONS: dict[str, Reader] = {
    "dimacs": read_dimacs,
    "pace": read_dimacs,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "graph6": read_graph6,
}
_READERS: dict[str, Reader] = {
    **{kind: functools.partial(_read_table, kind=kind) for kind in _TABLES},
    "matrix": read_matrix,
    "adjlist": read_lists,
    "k7": read_k7,
    "tossim": read_tossim,
    "cooja": read_cooja,
    **_WITHOUT_OPTIONS,
    "graphml": read_graphml,
    "gml": read_gml,
    "gexf": read_gexf,
    "json": read_node_link,
    "dot": read_dot,
    "pajek": read_pajek,
    "tsplib": read_tsplib,
    "inet": read_inet,
    **moving.READERS,
}
FORMATS = tuple(_READERS)

_ALIASES = {
    "edgelist": "edges",
    "edge-list": "edges",
    "adjacency": "adjlist",
    "adjacency-list": "adjlist",
    "netjson": "json",
    "node-link": "json",
    "matrix-market": "mtx",
    "sparse6": "graph6",
}
_EXTENSIONS = {
    **dict.fromkeys(("col", "clq", "mis", "dimacs"), "dimacs"),
    **dict.fromkeys(("graph", "metis"), "metis"),
    **dict.fromkeys(("g6", "s6", "d6"), "graph6"),
    **{name: name for name in ("k7", "graphml", "gml", "gexf", "json", "dot", "adjlist", "inet")},
    "gr": "pace",
    "csc": "cooja",
    "geojson": "json",
    "gv": "dot",
    "paj": "pajek",
    "tsp": "tsplib",
}
_EDGE_LISTS = (".edges", ".edgelist", ".konect", ".ncol")
_SIGNATURES = {
    "mtx": BANNER,
    "k7": r"\s*+\{.*\}[ \t]*\n\s*+(?=.*\bsrc\b)(?=.*\bdst\b)[^{\n]*+\n",
    "json": r"\s*+(\{\s*+[\"}]|\[\s*+[\[{])",
    "dimacs": r"(\s|[c#%].*)*+(.*\n){0,3}p[ \t,;]+[a-z]{2,}([ \t,;]+\d+\b){2}",
    "gml": r"(\s|#.*|(creator|version|comment)\s.*)*+graph\s*+\[\s*+(\]|#|\w+\s*+[^\s=])",
    "tossim": r'(.*\n){0,20}[ \t"]*+(gain|noise)([ \t,;"]++[-+−\d][-+\d.e]*+){3}',
    "dot": r"(\s|//.*|#.*|/\*(?s:.*?)\*/)*+"
    r"""(strict\s+)?(di)?graph\b(".*?"|[^{\n,;"])*+\s*+\{(?!')""",
    "pajek": r"(\s|[%#].*)*+\* ?(vertices|network)\b",
    "tsplib": r"\s*+(.*\n){0,40}? *+(node_coord|edge_weight|edge_data)_section",
    "graph6": r">>(di)?(graph|sparse)6<<",
}
_XML_ROOT = (
    # Markup, and not an id such as <a>.
    r"(?s)\s*+(?=<[?!]|<fcd-export\b|<[\w:]++(?:\s+[\w:]++\s*=|>[<\n]))"
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<![^>]*+>|\]>)*+<(?:\w+:)?(\w+)"
)
_XML_FORMATS = {"graphml": "graphml", "gexf": "gexf", "simconf": "cooja", "fcd": "sumo-fcd"}
# Formats that are refused by name, each with its signature and its extensions.
_UNSUPPORTED = {
    "LEDA": (r"(\s|#.*)*+leda\.graph", "gw lgr leda"),
    "UCINET DL": (r"\s*+dl[\s,]+n\s*=", "dl"),
    "SteinLib or SNDlib text": (r"33d32945|\?sndlib|section graph", "stp"),
    "GDF": (r"\s*+nodedef>", "gdf"),
    "Tulip": (r"\s*+\(tlp\s", "tlp"),
    "YAML": (r"%yaml|---\n\w+:", "yaml yml"),
    "A Tcl script without movement": (r"(\s|#.*)*+\$(node_|ns_|god_)", "tcl"),
    "TGF, SIF, LGL or VNA": (r"\*node data", "tgf sif lgl vna"),
}


def named_format(name: str) -> str:
    key = str(name).lower().lstrip(".")
    key = _ALIASES.get(key) or _EXTENSIONS.get(key, key)
    if key not in _READERS:
        raise InputError(
            unsupported(f"The format {quoted(name)}") + f". The formats are {', '.join(FORMATS)}"
        )
    return key


def read_file(path: Path, name: str | None, builder: GraphBuilder) -> None:
    """Fill the builder from a file, in the format called ``name`` or else the one that it has."""
    name = None if name is None or name.lower() == "xlsx" else named_format(name)
    filename = re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower())
    data = read_bytes(path, builder.limits)
    if not is_workbook(data):
        builder.options.refuse("a file of text", "sheet")
        text = as_text(data, builder.notes)
        del data  # it may be a gigabyte
        _read(text, filename, name, builder)
        return
    sheet, data = sheet_as_csv(data, builder)
    doubts = builder.notes[:]  # a formula that was never computed explains a missing cell
    try:
        _read(as_text(data, builder.notes), filename, name, builder)
    except InputError as error:
        cause = f"{error} (in the sheet {quoted(sheet)}; see --sheet)"
        raise InputError("; ".join([cause, *doubts]), error.line) from None
    builder.reading += f". The sheet is {quoted(sheet)}"


def _read(text: str, filename: str, name: str | None, builder: GraphBuilder) -> None:
    options = builder.options
    name = name or _recognise(text, filename, builder)
    if name is None:
        _read_table(text, builder, of_pairs=filename.endswith(_EDGE_LISTS))
    else:
        builder.reading = f"The {name} format"
        if name not in (*_TABLES, "cooja-positions", "tracks"):
            options.refuse(f"the {name} format", "columns")
        if name in _WITHOUT_OPTIONS:
            options.allow_only(f"the {name} format")
        _READERS[name](text, builder)


def _recognise(text: str, filename: str, builder: GraphBuilder) -> str | None:
    """Content decides where it can, since files get renamed. ``None`` is a plain table."""
    extension = filename.rpartition(".")[2]
    head = text[: 2**16]
    if head.startswith("version https://git-lfs"):
        raise InputError("is a Git LFS pointer, not the data; fetch it with git lfs pull")
    if root := re.match(_XML_ROOT, head):
        if root[1] not in _XML_FORMATS:
            raise InputError(unsupported(f"XML or HTML that starts with <{root[1]}>"))
        return _XML_FORMATS[root[1]]
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.IGNORECASE):
            return name
    if (moves := moving.recognise(head, filename, builder.options)) or builder.options.columns:
        return moves
    for name, (signature, extensions) in _UNSUPPORTED.items():
        if extension in extensions.split() or re.match(f"(?im){signature}", head):
            raise InputError(unsupported(name))
    return _EXTENSIONS.get(extension) or _by_counts(text, extension, builder)


def _by_counts(text: str, extension: str, builder: GraphBuilder) -> str | None:
    """Recognise the formats that have no signature, but start with their size."""
    first = next(split_rows(text[: 2**16]), (0, []))[1]
    are_counts = all(cell.isdecimal() and len(cell) < 30 for cell in first)
    if not (are_counts and 2 <= len(first) <= 4):  # a METIS header is the longest, with four
        return None
    if extension == "mtx" and len(first) == 3:
        return "mtx"
    if _is_flawless_metis(text, int(first[0]), builder):
        return "metis"
    return "inet" if is_inet(text) else None


def _is_flawless_metis(text: str, nodes: int, builder: GraphBuilder) -> bool:
    """METIS has no signature, but a table that obeys all of its rules is no coincidence."""
    if not 2 < nodes <= text.count("\n"):
        return False
    beyond = itertools.islice(split_rows(text), nodes + 1, None)
    if next(beyond, None):
        return False
    trial = GraphBuilder(builder.options)
    with contextlib.suppress(InputError):
        read_metis(text, trial)
        return not trial.notes and bool(trial.tails)
    return False
