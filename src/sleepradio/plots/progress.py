"""A picture of a run over time: its nodes' states, and when its output was valid."""

from collections import Counter
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from ..base.errors import OptionError
from ..base.outputs import PathName
from ..base.text import number_text
from ..base.types import NxGraph
from ..emulator.result import Result
from ..problems.changes import lives, node_changes
from ..problems.checks import require_same_nodes
from ..problems.solving import Solution
from ..problems.timeline import Timeline, timeline
from .figures import BLUE, GREEN, GREY, VERMILION, figure, footnote
from .graphs import looks_like_an_mis, run_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROUNDS = 10**300  # that matplotlib can put on an axis


def plot_progress(
    graph: NxGraph,
    result: Result | Solution,
    path: PathName | None = None,
    *,
    check: object = None,
) -> "Figure":
    """Draw the undecided, living and running nodes against the round, and the valid spells.

    A node lives from its start until it dies or goes down. While it lives, it is running until its
    code returns, and undecided while it has no output.

    Args:
        graph: The graph of the run.
        result: A ``Solution``, which brings its timeline if nodes have reported, or a ``Result``.
        path: A PNG, SVG or PDF file to save the figure in.
        check: The check whose spells to shade, as ``timeline`` takes it. By default, a bare
            ``Result`` whose nodes report ``True`` and ``False`` is judged as an MIS.

    Returns:
        The matplotlib figure.

    Raises:
        OptionError: The result is not from this graph, or the file cannot be written.

    Example:
        >>> import sleepradio as sr
        >>> graph = sr.load_topology("cycle:n=8")
        >>> picture = sr.plot_progress(graph, sr.solve(graph, "mis-cd"), check="mis")
    """
    solution, result = (result, result.result) if isinstance(result, Solution) else (None, result)
    require_same_nodes(graph, result)
    if result.rounds > _MOST_ROUNDS:
        raise OptionError(f"a run of {number_text(result.rounds)} rounds is too long to draw")
    line = None if solution is None else solution.timeline
    if check is None and solution is None and result.reported and looks_like_an_mis(result):
        check = "mis"
    if check is not None:
        line = timeline(graph, result, check)
    with figure(path, (9, 4.6)) as canvas:
        canvas.suptitle(run_title(result), wrap=True)
        axes = canvas.subplots()
        _draw_counts(axes, result)
        if line is not None:
            _draw_spells(axes, line, "valid MIS" if check == "mis" else "valid")
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        notes = [*(result if solution is None else solution).notes]
        if any(node.outages and node.finished_at is not None for node in result.nodes.values()):
            notes.append("a node that returned before an outage counts as running until the outage")
        footnote(canvas, notes)
    return canvas


def _draw_counts(axes: "Axes", result: Result) -> None:
    from matplotlib.ticker import MaxNLocator

    living, undecided = _living_and_undecided(result)
    running = _running(result)
    end = result.rounds + 1  # the state at the end gets a round's width
    style: Any
    for name, steps, style in [
        ("living", living, {"color": GREY, "linewidth": 3.5}),
        ("running", running, {"color": BLUE, "linewidth": 1.4, "linestyle": "--", "zorder": 3}),
        ("undecided", undecided, {"color": VERMILION, "linewidth": 1.4}),
    ]:
        rounds = sorted({0, *(round for round in steps if round < end)})
        counts = list(accumulate(steps[round] for round in rounds))
        xs = [float(round) for round in (*rounds, end)]
        axes.step(xs, [*counts, counts[-1]], where="post", label=name, **style)
    most = max(1, len(result.nodes))
    axes.set(xlabel="round", ylabel="nodes", xlim=(0, float(end)), ylim=(-0.03 * most, 1.05 * most))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4 if end > 10**7 else 8, steps=[1, 2, 5], integer=True))
        axis.set_major_formatter(lambda value, _: number_text(value))


def _living_and_undecided(result: Result) -> tuple[Counter[int], Counter[int]]:
    """By how much each of the two counts changes in each round."""
    living: Counter[int] = Counter()
    undecided: Counter[int] = Counter()
    before = dict.fromkeys(result.nodes, (False, False))
    for round, changes in sorted(node_changes(result).items()):
        for label, alive, output in changes:
            was_alive, was_undecided = before[label]
            before[label] = _, is_undecided = alive, alive and output is None
            living[round] += alive - was_alive
            undecided[round] += is_undecided - was_undecided
    return living, undecided


def _running(result: Result) -> Counter[int]:
    steps: Counter[int] = Counter()
    for node in result.nodes.values():
        for start, stop in lives(node):
            steps[start] += 1
            ends = [end for end in (stop, node.finished_at) if end is not None and end >= start]
            if ends:
                steps[min(ends)] -= 1
    return steps


def _draw_spells(axes: "Axes", line: Timeline, name: str) -> None:
    text = str(line)
    axes.set_title(text[0].upper() + text[1:], fontsize=10, wrap=True)
    if bars := [(float(spell.start), float(spell.stop - spell.start)) for spell in line.spells]:
        style: Any = {"facecolor": GREEN, "alpha": 0.18, "linewidth": 0, "zorder": 0}
        axes.broken_barh(bars, (0, 1), transform=axes.get_xaxis_transform(), label=name, **style)
