"""What ``sleepradio sweep`` prints."""

from collections.abc import Sequence

import attrs

from ...problems.statistics import Estimate
from ...sweeps import Group, Sweep
from ...sweeps.report.caveats import caveats
from ...sweeps.report.table import SummaryTable
from ..output import say, say_json
from .analyses import Analyses


def exit_code(groups: Sequence[Group]) -> int:
    if any(group.problem_errors for group in groups):
        return 2
    return int(any(group.invalid or group.errors for group in groups))


def say_json_summary(results: Sweep, groups: Sequence[Group], analyses: Analyses) -> None:
    def as_json(group: Group) -> dict[str, object]:
        fields = attrs.asdict(group, recurse=False)
        fields["metrics"] = {name: x.to_dict() for name, x in group.metrics.items()}
        fields["caveats"] = caveats([group])
        return {key: x.to_dict() if isinstance(x, Estimate) else x for key, x in fields.items()}

    counts = ("invalid", "errors", "problem_errors")
    notes = [*(note for group in groups for note in group.notes), *results.notes]
    say_json(
        {
            "runs": sum(group.runs for group in groups),
            "executed": results.executed,
            **{name: sum(getattr(group, name) for group in groups) for name in counts},
            "notes": list(dict.fromkeys(notes)),
            "caveats": caveats(groups),
            "groups": [as_json(group) for group in groups],
            **analyses.to_json(groups),
        }
    )


def say_summary(results: Sweep, groups: Sequence[Group], analyses: Analyses) -> None:
    say(*SummaryTable.of(groups, results.executed, results.notes, results).text().split("\n"))
    say(*analyses.lines())
