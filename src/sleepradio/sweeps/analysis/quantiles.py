"""The value that a given share of each group's runs do not exceed."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from ...base.errors import OptionError
from ...base.text import number_text, value_text
from ...problems.statistics import Estimate
from ..report.captions import aspects, naming, shared_text
from ..report.caveats import metric_caveats, stopped_early
from ..report.samples import Sample
from .intervals import quantile, runs_for_both_ends
from .printing import Analysis


def checked_share(q: Any) -> float:
    is_a_number = isinstance(q, Real)
    if not (is_a_number and 0 < q < 1 and 0 < float(q) < 1):
        raise OptionError(
            f"a quantile takes a share between 0 and 1, such as 0.99, not {value_text(q)}"
        )
    return float(q)


def quantiles(samples: Sequence[Sample], metric: str, q: float) -> Analysis[Estimate | None]:
    q = checked_share(q)
    groups = [sample.group for sample in samples]
    found = [quantile(sample.values.values(), q) if sample.values else None for sample in samples]
    described = aspects(groups)
    named = naming(described)
    table = [[*named, "quantile", "95% interval", "runs"]]
    for group, words, estimate in zip(groups, described, found, strict=True):
        cells = ["-", "-", f"0 of {group.runs:,}"]
        if estimate:
            cells = [
                number_text(estimate.value) + "*" * stopped_early(group),
                f"{number_text(estimate.low)} to {number_text(estimate.high)}",
                f"{estimate.count:,}" + f" of {group.runs:,}" * (estimate.count < group.runs),
            ]
        table.append([*(words[name] or "-" for name in named), *cells])
    caveats = ["A quantile with a * has runs that stopped early."] * any(map(stopped_early, groups))
    if any(e and e.count < runs_for_both_ends(q) and math.isinf(e.high - e.low) for e in found):
        caveats.append(
            f"It takes {runs_for_both_ends(q):,} runs to bound this quantile on both sides."
        )
    heading = f"The {q} quantile of {metric}.{shared_text(described, named)}"
    return Analysis(
        found, [heading], [*caveats, *metric_caveats(groups, metric, "quantile")], table
    )
