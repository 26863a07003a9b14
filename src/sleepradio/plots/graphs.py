"""Pictures of a graph, and of a run on it."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

from ..base.errors import OptionError
from ..base.outputs import PathName
from ..base.text import counted, number_text, printable, safe_repr, scalar, truncate
from ..base.types import NxGraph
from ..emulator.network import label_texts
from ..emulator.result import Result
from ..problems.checks import Check, MisCheck, check_mis, dead_nodes, end_state, require_same_nodes
from ..problems.solving import Solution, energy_text, radio_text
from ..protocols.catalogue import BUILTINS
from ..trace.positions import positions
from .figures import BLUE, COLOURS, GREEN, GREY, ORANGE, VERMILION, figure, footnote
from .pairs import partners

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LegendEntry: TypeAlias = tuple[str, Iterable[Hashable], str, str, float]
"""A name in the legend, its nodes, and their colour, marker and relative size."""

_MOST_EDGES = 200_000  # more would only be a grey smear, and slow to draw
_MOST_NAMED = 32  # with more nodes, their labels would overlap
_LARGEST = 1e300  # that matplotlib can put on a scale
_VISIBLE_AREA = 30  # of a dot, in square points
_PALE = "#c8c8c8"
_LOOKS = [(colour, marker) for marker in "os^" for colour in COLOURS[:6]]


def plot_topology(graph: NxGraph, path: PathName | None = None) -> "Figure":
    """Draw a graph, with each node coloured by its degree.

    Args:
        graph: The graph.
        path: A PNG, SVG or PDF file to save the figure in.

    Returns:
        The matplotlib figure.

    Example:
        >>> import sleepradio as sr
        >>> picture = sr.plot_topology(sr.load_topology("cycle:n=8"))
    """
    with figure(path, (7, 6)) as canvas:
        drawing = _Drawing(graph)
        axes = drawing.links(canvas.subplots())
        axes.set_title(f"{len(graph):,} nodes, {graph.number_of_edges():,} edges")
        drawing.scale(axes, {label: len(graph[label]) for label in graph}, "degree")
    return canvas


def plot_run(
    graph: NxGraph,
    result: Result | Solution,
    path: PathName | None = None,
    *,
    mis: bool | None = None,
) -> "Figure":
    """Draw a run's outputs, coloured by value, beside each node's energy.

    An MIS is drawn with its flaws. Where outputs name neighbours that name them back, the pairs of
    that matching are drawn. The notes stand below.

    Args:
        graph: The graph of the run.
        result: A ``Solution`` knows whether it is meant to be an MIS, and brings its verdict. A
            bare ``Result`` is taken for one if its outputs are ``True`` and ``False``.
        path: A PNG, SVG or PDF file to save the figure in.
        mis: ``True`` insists that the output is an MIS, and ``False`` draws energy alone.

    Returns:
        The matplotlib figure.

    Example:
        >>> import sleepradio as sr
        >>> graph = sr.load_topology("cycle:n=8")
        >>> picture = sr.plot_run(graph, sr.solve(graph, "mis-cd"))
    """
    solution, result = (result, result.result) if isinstance(result, Solution) else (None, result)
    require_same_nodes(graph, result)
    result = end_state(result)
    panel_count = 2 if mis or mis is None else 1
    with figure(path, (2 + 5 * panel_count, 5.6)) as canvas:
        drawing = _Drawing(graph)
        panels = canvas.subplots(1, panel_count, squeeze=False)[0]
        moves = "\nThe network moves: edges join all pairs that ever meet" if result.moving else ""
        canvas.suptitle(run_title(result) + moves, wrap=True)
        check = solution.check if solution is not None else None
        if panel_count == 2:
            if mis or (solution is None and looks_like_an_mis(result)):
                check = check_mis(graph, result)
            drawing.outside_links(panels[0], check)
            if isinstance(check, MisCheck):
                _draw_mis(drawing, panels[0], result, check)
            else:
                problem = solution.problem if solution is not None else None
                name = (problem and problem.name) or result.protocol
                if chosen := partners(graph, result, name):
                    _draw_pairs(drawing, panels[0], result, chosen)
                else:
                    _draw_outputs(drawing, panels[0], result)
                verdict = "" if solution is None or check is None else f": {solution.verdict}"
                panels[0].set_title(_label(f"Outputs{_when(result)}{verdict}", 60))
        axes = drawing.links(panels[-1])
        axes.set_title(f"Energy: {energy_text(result)}")
        if (most := result.energy.max) > _LARGEST:
            raise OptionError(f"an energy of {number_text(most)} is too large to draw")
        drawing.scale(axes, {label: result.nodes[label].awake for label in graph}, "awake rounds")
        notes = [*(result if solution is None else solution).notes]
        if solution is not None and solution.timeline is not None:
            notes.insert(0, f"the output was {solution.timeline}")
        footnote(canvas, list(dict.fromkeys([*notes, *(() if check is None else check.notes)])))
    return canvas


def run_title(result: Result) -> str:
    return (
        f"{_label(result.protocol, 60)} on {len(result.nodes):,} nodes, {radio_text(result)}, "
        f"seed {safe_repr(result.seed)}: {number_text(result.rounds)} "
        f"{'round' if result.rounds == 1 else 'rounds'}"
    )


def looks_like_an_mis(result: Result) -> bool:
    kinds = {type(scalar(node.output)) for node in result.nodes.values()} - {type(None)}
    built_in = getattr(BUILTINS.get(result.protocol), "problem", None)
    return kinds == {bool} or (not kinds and built_in == "mis")


def _when(result: Result) -> str:
    if result.round is None:
        return ""
    last = result.round == result.rounds
    return " at the end" if last else f" in round {number_text(result.round)}"


def _absent(result: Result, labels: Iterable[Hashable]) -> list[_LegendEntry]:
    """Of the nodes with a ``died_at``, some may only be late."""
    late = {label: result.nodes[label].died_of == "late" for label in labels}
    return [
        ("dead", (v for v in late if not late[v]), "black", "X", 1.2),
        ("not started", (v for v in late if late[v]), GREY, "P", 1.2),
    ]


def _label(text: str, longest: int) -> str:
    """On one line, and without the control characters that an SVG must not hold."""
    return truncate(printable(text[:200]), longest)


def _draw_outputs(drawing: "_Drawing", axes: "Axes", result: Result) -> None:
    """A few values get a legend, and many numbers a scale. Many other values share looks."""
    drawing.links(axes)
    dead = set(dead_nodes(result))
    outputs = {v: scalar(node.output) for v, node in result.nodes.items() if v not in dead}
    decided: dict[Hashable, Any] = {v: out for v, out in outputs.items() if out is not None}
    numeric = all(isinstance(out, int | float) and abs(out) < _LARGEST for out in decided.values())
    by_value = defaultdict(list)
    for label, output in decided.items():
        by_value[output if numeric else safe_repr(output)].append(label)
    groups: list[_LegendEntry] = []
    if len(by_value) > len(_LOOKS) and numeric:
        drawing.scale(axes, decided, "output")
    elif len(by_value) > len(_LOOKS):
        values = [by_value[value] for value in sorted(by_value)]
        for at, look in enumerate(_LOOKS):
            name = "" if at else f"{len(values):,} values, which share {len(_LOOKS)} looks"
            groups.append((name, (v for same in values[at :: len(_LOOKS)] for v in same), *look, 1))
    else:
        for value, look in zip(sorted(by_value), _LOOKS, strict=False):
            name = f"{_label(str(value), 20)} ({len(by_value[value]):,})"
            groups.append((name, by_value[value], *look, 1.2))
    undecided = [label for label in outputs if label not in decided]
    groups += [("no output", undecided, _PALE, "o", 0.7), *_absent(result, dead)]
    drawing.groups(axes, groups)


def _draw_pairs(
    drawing: "_Drawing", axes: "Axes", result: Result, chosen: dict[Hashable, Hashable]
) -> None:
    drawing.links(axes)
    dead = set(dead_nodes(result))
    living = [v for v in drawing.graph if v not in dead]
    choosers = [v for v in living if v in chosen]
    matched = {v for v in choosers if chosen[v] not in dead and chosen.get(chosen[v]) == v}
    alone = [v for v in choosers if v not in matched]
    pairs = {frozenset((v, chosen[v])): (v, chosen[v]) for v in choosers if v in matched}
    drawing.lines(axes, pairs.values(), f"pair ({len(pairs):,})", colors=BLUE, linewidths=2.2)
    unreturned = [(v, chosen[v]) for v in alone]
    drawing.lines(axes, unreturned, "choice not returned", colors=VERMILION, linestyles="dashed")
    groups: list[_LegendEntry] = [
        ("matched", (v for v in choosers if v in matched), BLUE, "o", 0.7),
        ("not matched", (v for v in living if v not in chosen), ORANGE, "o", 0.7),
        ("chose in vain", alone, VERMILION, "D", 1.0),
        *_absent(result, dead),
    ]
    drawing.groups(axes, groups)


def _draw_mis(drawing: "_Drawing", axes: "Axes", result: Result, check: MisCheck) -> None:
    drawing.links(axes)
    verdict = "Valid MIS" if check.valid else "Not an MIS"
    axes.set_title(f"{verdict}{_when(result)}: {counted(len(check.mis), 'member')}")
    outside = [label for _, label, _ in check.outside]
    special = {*outside, *check.mis, *check.uncovered, *check.undecided, *check.dead}
    clashing = {label for edge in check.conflicts for label in edge}
    unopposed = check.mis - clashing
    groups: list[_LegendEntry] = [
        ("out", (v for v in drawing.graph if v not in special), _PALE, "o", 0.7),
        ("in the set", (v for v in drawing.graph if v in unopposed), BLUE, "o", 1.5),
        ("out, covered outside the graph", outside, GREEN, "^", 1.0),
        ("in, beside another", clashing, VERMILION, "D", 1.5),
        ("out, not covered", check.uncovered, VERMILION, "v", 1.5),
        ("undecided", check.undecided, ORANGE, "s", 1.2),
        *_absent(result, check.dead),
    ]
    drawing.groups(axes, groups)


class _Drawing:
    def __init__(self, graph: NxGraph) -> None:
        self.graph = graph
        self._at = positions(graph)
        self._area = min(90.0, max(0.5, 12_000 / max(1, len(graph))))
        self._dense = len(graph) > 5_000  # too many shapes for an SVG or a PDF

    def links(self, axes: "Axes") -> "Axes":
        from matplotlib.collections import LineCollection

        edges = self.graph.number_of_edges()
        if edges <= _MOST_EDGES:
            lines = [(self._at[u], self._at[v]) for u, v in self.graph.edges()]
            width = min(0.8, max(0.1, 20 / math.sqrt(edges + 1)))
            style: Any = {"colors": GREY, "alpha": 0.5, "zorder": 1, "rasterized": self._dense}
            axes.add_collection(LineCollection(lines, linewidths=width, **style))
        if len(self.graph) <= _MOST_NAMED:
            beside: Any = {"xytext": (5, 5), "textcoords": "offset points", "fontsize": 8}
            for label, text in zip(self.graph, label_texts(self.graph), strict=True):
                axes.annotate(_label(text, 12), self._at[label], **beside)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()
        return axes

    def lines(
        self, axes: "Axes", pairs: Iterable[tuple[Hashable, Hashable]], name: str, **style: Any
    ) -> None:
        """Lines that stand out from the edges, with a name in the legend."""
        from matplotlib.collections import LineCollection

        if lines := [(self._at[u], self._at[v]) for u, v in pairs]:
            style |= {"label": name, "zorder": 1.5, "rasterized": self._dense}
            axes.add_collection(LineCollection(lines, **style))

    def outside_links(self, axes: "Axes", check: Check | None) -> None:
        pairs = [] if check is None else [(u, v) for u, v, _ in check.outside]
        style = {"colors": GREEN, "linestyles": "dashed", "linewidths": 0.9}
        self.lines(axes, pairs, "link outside the graph", **style)

    def dots(self, axes: "Axes", labels: list[Hashable], growth: float, **style: Any) -> Any:
        """A few nodes among very many, such as a leader, are drawn larger and on top."""
        xs, ys = ([self._at[label][axis] for label in labels] for axis in (0, 1))
        area = max(self._area, min(_VISIBLE_AREA, 10 * _VISIBLE_AREA / len(labels)))
        style |= {"zorder": 3 if area > self._area else 2, "rasterized": self._dense}
        return axes.scatter(xs, ys, s=area * growth, linewidths=0, **style)

    def groups(self, axes: "Axes", groups: list[_LegendEntry]) -> None:
        named = list(zip(*axes.get_legend_handles_labels(), strict=True))
        lines = len(named)
        for name, labels, colour, marker, growth in groups:
            if members := list(labels):
                dots = self.dots(axes, members, growth, color=colour, marker=marker)
                named += [(dots, name)] if name else []
        if named:
            place: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
            longest = max(len(name) for _, name in named)
            columns = 2 if lines else 3 if longest > 10 else 5
            legend = axes.legend(*zip(*named, strict=True), ncols=columns, **place)
            for handle in legend.legend_handles[lines:]:
                handle.set_sizes([60])  # type: ignore[union-attr]

    def scale(self, axes: "Axes", values: dict[Hashable, Any], name: str) -> None:
        """Colour the nodes by value, on a log scale if the values span orders of magnitude."""
        from matplotlib.ticker import FuncFormatter, MaxNLocator

        if not values:
            return
        numbers = list(map(float, values.values()))
        low, high = min(numbers), max(numbers)
        whole = all(number.is_integer() for number in numbers)
        logarithmic = low > 0 and high > 200 * low
        counts = {"vmin": min(0, low), "vmax": max(1, high)} if name != "output" else {}
        style = {"norm": "log"} if logarithmic else counts
        dots = self.dots(axes, list(values), 1.1, c=numbers, cmap="viridis", **style)
        axes.figure.colorbar(
            dots,
            cax=axes.inset_axes((1.02, 0.1, 0.03, 0.8)),
            label=name,
            format=FuncFormatter(lambda value, _: f"{value:,.10g}"),
            ticks=None if logarithmic else MaxNLocator(integer=whole),
        )
