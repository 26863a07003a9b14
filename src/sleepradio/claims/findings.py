"""Measuring claims: their experiments go through the sweeps' store and workers."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

import attrs

from ..sweeps.resuming import resume
from ..workers.dispatch import Dispatcher
from ..workers.local_pools import Pool
from ..workers.progress import Report, reporter
from ..workers.store import open_store
from .claim import Claim, Data, Evidence
from .scales import Scale
from .verdicts import BoundCheck, Verdict, outcome, overall, weigh


@attrs.frozen
class Finding:
    claim: Claim
    reading: Evidence
    comparisons: Sequence[BoundCheck]
    errors: int = 0
    """Runs that raised. With any, the claim counts as not measured."""

    @property
    def verdict(self) -> Verdict:
        return overall(self.comparisons)

    @property
    def by_construction(self) -> bool:
        """Do the runs only check the code, and hold no evidence?"""
        return bool(self.comparisons) and all(c.by_construction for c in self.comparisons)

    @property
    def outcome(self) -> str:
        return outcome(self.verdict, self.by_construction)

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.claim.id,
            "verdict": self.verdict.value,
            "by_construction": self.by_construction,
            "statement": self.claim.statement,
            "bound": self.claim.bound,
            "measurement": self.reading.measurement,
            "notes": list(self.reading.notes),
            "errors": self.errors,
            "comparisons": [
                {
                    **attrs.asdict(comparison, recurse=False),
                    "estimate": comparison.estimate and comparison.estimate.to_dict(),
                    "verdict": comparison.verdict.value,
                    "confirmed": comparison.confirmed,
                }
                for comparison in self.comparisons
            ],
        }


def measure_claims(
    claims: Sequence[Claim],
    scale: Scale,
    store: str | os.PathLike[str],
    start_pool: Callable[[], Pool],
    progress: bool | Report = False,
) -> list[Finding]:
    """Run what ``store`` lacks, and judge each claim."""
    plans = [claim.experiments(scale) for claim in claims]
    # All seeds count from 0, so the longest of equal experiments holds the others.
    tasks = sorted((task for plan in plans for task in plan.values()), key=lambda t: len(t.seeds))
    longest = {task.identity: task for task in tasks}
    findings = []
    with open_store(store, create=True) as opened:
        with reporter(progress) as report, closing(Dispatcher(start_pool, report)) as crew:
            resume([(task, None) for task in longest.values()], opened, crew, audit=False)
            crew.complete(longest.values(), opened)
        for claim, plan in zip(claims, plans, strict=True):
            data = {
                key: [run for _, run in opened.outcomes(task.identity, task.seeds)]
                for key, task in plan.items()
            }
            findings.append(_judge(claim, data))
    return findings


def _judge(claim: Claim, data: Data) -> Finding:
    errors = [run["error"] for runs in data.values() for run in runs if "error" in run]
    if errors:
        text = f"Not measured: {len(errors):,} of its runs raised. The first: {errors[0]}"
        return Finding(claim, Evidence(text, []), [], len(errors))
    reading = claim.read(data)
    return Finding(claim, reading, weigh(reading.tests))
