"""What ``sleepradio run`` prints about a finished run."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import groupby
from pathlib import Path
from statistics import fmean
from typing import Any

import attrs

from ...base.options import command_text
from ...base.text import counted, number_text, safe_repr, scalar, truncate
from ...base.types import NxGraph
from ...base.values import to_jsonable
from ...emulator.network import label_texts
from ...emulator.power import Radio
from ...emulator.result import Result
from ...problems.changes import node_changes
from ...problems.checks import Check, MisCheck, check_broadcast, check_cluster, dead_nodes
from ...problems.solving import Solution, energy_text, metrics_text, radio_text
from ..output import say, say_json, say_table
from ..topology import graph_facts

_MOST_PROBLEMS = 10
_MOST_LABELS = 20
_MOST_OUTPUTS = 5
_ENDINGS = {
    "done": "until every node had returned",
    "decided": "until every node had decided",
    "max_rounds": "stopped by --max-rounds, with nodes still running",
    "quiet": "until all running nodes waited for a signal that could never come",
    "stable": "stopped as stable",
}


def _is_worth_listing(field: "attrs.Attribute[Any]", value: object) -> bool:
    """A radio's fields for frames are left out while they have their defaults."""
    return field.name not in ("kbps", "overhead_bytes", "idle_ms") or value != field.default


@attrs.frozen
class RunReport:
    graph: NxGraph
    solution: Solution
    radio: Radio | None

    @property
    def result(self) -> Result:
        return self.solution.result

    @property
    def check(self) -> Check | None:
        return self.solution.check

    @cached_property
    def texts(self) -> dict[Hashable, str]:
        """Each node's label as text."""
        return dict(zip(self.result.nodes, label_texts(self.result.nodes), strict=True))

    @property
    def notes(self) -> list[str]:
        notes = self.solution.notes
        of_radio = self.radio._notes(self.result) if self.radio else []
        return [*notes, *(note for note in of_radio if note not in notes)]

    def say_json(self) -> None:
        result, check = self.result, self.check
        fields: dict[str, Any] = {
            "protocol": result.protocol,
            "model": result.model,
            "duplex": result.duplex,
            "frequencies": result.frequencies,
            "propagation": result.propagation,
            "seed": result.seed,
            "parameters": result.parameters,
            **graph_facts(self.graph),
            "n_bound": result.n,
            "degree_bound": result.max_degree,
            "faults": result.faults,
            "stopped": result.stopped,
            "rounds": result.rounds,
            "energy": attrs.asdict(result.energy),
        }
        if result.concurrent:
            fields["concurrent"] = True
        if result.stopped == "quiet":
            fields["waiting"] = dict(sorted(self._waiting()))
        if self.notes:
            fields["notes"] = self.notes
        if result.faults:
            fields["dead"] = self._sorted_texts(dead_nodes(result))
            if outages := self._outages():
                fields["outages"] = outages
        if self.radio:
            fields["power"] = self._power(self.radio)
        if check is not None:
            fields.update(valid=check.valid, problems=check.problems)
        if self.solution.timeline is not None:
            fields["timeline"] = self.solution.timeline.to_dict()
        if check is not None and check.outside:
            fields["outside_links"] = [
                {"from": self.texts[u], "to": self.texts[v], "pdr": pdr}
                for u, v, pdr in check.outside
            ]
        if isinstance(check, MisCheck):
            fields["mis"] = self._sorted_texts(check.mis)
        else:
            fields["outputs"] = dict(sorted(self._outputs()))
        say_json(to_jsonable(fields | {"metrics": self.solution.metrics}))

    def say_summary(self, trace: Path | None) -> None:
        result = self.result
        graph = "{nodes:,} nodes, {edges:,} edges, max degree {max_degree:,}"
        bounds = f"n ≤ {number_text(result.n)}, Δ ≤ {number_text(result.max_degree)}"
        rows = [
            ("protocol", f"{result.protocol}, {radio_text(result)}, seed {result.seed}"),
            ("graph", f"{graph.format_map(graph_facts(self.graph))} (nodes are told {bounds})"),
        ]
        if result.faults:
            rows.append(("faults", f"{' '.join(result.faults)} ({self._toll()})"))
        remark = self._last_change() if result.stopped == "stable" else self._last_decision()
        ending = _ENDINGS[result.stopped] + remark
        rows.append(("rounds", f"{number_text(result.rounds)}, {ending}"))
        if result.waiting:
            rows.append(("waiting", self._waiting_text()))
        total = number_text(result.energy.total)
        rows.append(("energy", f"{energy_text(result)}, total {total} awake rounds"))
        if self.radio and result.nodes:
            rows += self._power_rows(self.radio)
        if metrics := self.solution.metrics:
            rows.append(("metrics", metrics_text(metrics)))
        if self.solution.timeline is not None:
            rows.append(("timeline", str(self.solution.timeline)))
        say_table([*rows, ("output", self._verdict())])
        if problems := self.check.problems if self.check is not None else ():
            say(*(f"  - {problem}" for problem in problems[:_MOST_PROBLEMS]))
            if len(problems) > _MOST_PROBLEMS:
                say(f"  - and {len(problems) - _MOST_PROBLEMS:,} more")
            say(
                "Look closer: "
                + command_text("trace", [trace], ["--node", "LABEL", "--why", "ROUND"])
                if trace
                else "Add --trace FILE to see what these nodes did and heard."
            )

    def _power(self, radio: Radio) -> dict[str, Any]:
        """JSON has no infinity, so a battery that never runs down has a life of null."""
        uses = radio.use(self.result)
        nodes = {
            text: attrs.asdict(use, value_serializer=lambda _, __, v: v if v < math.inf else None)
            for text, use in zip(label_texts(uses), uses.values(), strict=True)
        }
        return {
            "radio": attrs.asdict(radio, filter=_is_worth_listing),
            "seconds": radio.seconds(self.result),
            "nodes": dict(sorted(nodes.items())),
        }

    def _power_rows(self, radio: Radio) -> list[tuple[str, str]]:
        uses = radio.use(self.result).values()
        joules, duty = [use.joules for use in uses], [use.duty_cycle for use in uses]
        days = min(use.battery_days for use in uses)
        by_frame = f", by the frame at {radio.kbps:,g} kbit/s" if radio.kbps else ""
        return [
            (
                "joules",
                f"max {max(joules):.4g}, mean {fmean(joules):.4g}, "
                f"in {radio.seconds(self.result):,.6g} s "
                f"at {radio.round_ms:g} ms a round and {radio.volts:g} V{by_frame}",
            ),
            ("duty", f"max {100 * max(duty):.3g}%, mean {100 * fmean(duty):.3g}%"),
            (
                "battery",
                f"the first of {radio.battery_mah:,g} mAh is flat after {days:,.1f} days of this"
                if days < math.inf
                else "no node drew a current",
            ),
        ]

    def _outages(self) -> dict[str, list[list[int]]]:
        """The outages that nodes came back from: the first round, and the one after the last."""
        outages = {
            self.texts[label]: [[outage.start, outage.stop] for outage in node.outages]
            for label, node in self.result.nodes.items()
            if node.outages
        }
        return dict(sorted(outages.items()))

    def _toll(self) -> str:
        """What the faults did to the nodes."""
        nodes = list(self.result.nodes.values())
        parts = [f"{len(dead_nodes(self.result)):,} dead"]
        if outages := sum(len(node.outages) for node in nodes):
            parts.append(f"{counted(outages, 'outage')} ended")
        if unwoken := sum(node.started_at is None and node.died_at is None for node in nodes):
            parts.append(f"{unwoken:,} never woken")
        return ", ".join(parts)

    def _waiting(self) -> list[tuple[str, int]]:
        return [(self.texts[label], since) for label, since in self.result.waiting.items()]

    def _waiting_text(self) -> str:
        """Those who have waited longest come first."""
        waiting = sorted(self._waiting(), key=lambda pair: (pair[1], len(pair[0]), pair[0]))
        parts = [
            f"{' '.join(text for text, _ in group)} since round {number_text(since)}"
            for since, group in groupby(waiting[:_MOST_PROBLEMS], key=lambda pair: pair[1])
        ]
        if len(waiting) > _MOST_PROBLEMS:
            latest = number_text(waiting[-1][1])
            parts.append(f"{len(waiting) - _MOST_PROBLEMS:,} more, the last since round {latest}")
        return f"{counted(len(waiting), 'node')}: {'; '.join(parts)}"

    def _last_change(self) -> str:
        last = number_text(max(node_changes(self.result), default=0))
        return f": no output changed, and no node started or died, after round {last}"

    def _last_decision(self) -> str:
        """Name its round if it lies in the run's first half, as it does for Algorithm 2."""
        rounds = [node.decided_at for node in self.result.nodes.values()]
        if not rounds or None in rounds:
            return ""
        last = max(round for round in rounds if round is not None)
        if 2 * last >= self.result.rounds:
            return ""
        return f" (all had decided by {number_text(last)}: see --until decided)"

    def _verdict(self) -> str:
        check, problem, nodes = self.check, self.solution.problem, self.result.nodes
        if check is None or problem is None:
            return self._output_counts() + " (not checked: see --check)"
        if not check.valid:
            return self.solution.verdict
        if isinstance(check, MisCheck):
            members = sorted(self._sorted_texts(check.mis), key=lambda text: (len(text), text))
            listed = ": " + " ".join(members) if 0 < len(members) <= _MOST_LABELS else ""
            return f"valid MIS of {counted(len(members), 'node')}{listed}"
        if problem.check is check_cluster:
            heads = len({safe_repr(output) for _, output in self._outputs() if output is not None})
            return f"valid clustering with {counted(heads, 'head')}"
        if problem.check is check_broadcast:
            sources = self._sorted_texts(v for v, n in nodes.items() if n.input is not None)
            reached = sum(output is not None for _, output in self._outputs())
            return f"valid broadcast from node {', '.join(sources)} to {reached:,} nodes"
        return f"{self.solution.verdict}: {self._output_counts()}"

    def _output_counts(self) -> str:
        outputs = (node.output for node in self.result.nodes.values())
        counts = Counter("no output" if out is None else safe_repr(scalar(out)) for out in outputs)
        if len(counts) > _MOST_OUTPUTS:
            without = counts.pop("no output", 0)
            rest = f", and {without:,} × no output" if without else ""
            return f"{len(counts):,} different values{rest}"
        ranked = sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))
        return ", ".join(f"{count:,} × {truncate(value, 40)}" for value, count in ranked) or "none"

    def _outputs(self) -> list[tuple[str, object]]:
        return [(self.texts[label], node.output) for label, node in self.result.nodes.items()]

    def _sorted_texts(self, labels: Iterable[Hashable]) -> list[str]:
        return sorted(self.texts[label] for label in labels)
