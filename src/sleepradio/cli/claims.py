"""``sleepradio claims``."""

import textwrap
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from . import options
from .options import option
from .output import say, say_json, tell


def claims(
    quick: Annotated[
        bool, option("--quick", None, "Smaller graphs and fewer seeds, for a first look.", "Claims")
    ] = False,
    out: Annotated[
        Path,
        option(
            "--out", "DIR", "For the report, its plots and the runs. Default: claims.", "Output"
        ),
    ] = Path("claims"),
    only: Annotated[
        list[str] | None, option("--only", "ID", "Measure just this claim. Repeatable.", "Claims")
    ] = None,
    jobs: options.Jobs = None,
    dask: options.Dask = None,
    json: options.Json = False,
) -> None:
    """Measure the paper's claims, and write a report with a verdict on each.

    The same command again does only the runs that are missing. The exit code is 0 once everything
    is measured, whatever the verdicts are, and 1 if a run raised.
    """
    from ..claims import scales
    from ..claims.catalogue import select
    from ..claims.findings import measure_claims
    from ..claims.report import STORE, as_json, prepare_folder, write_report
    from ..workers.local_pools import choose_pool

    options.check_jobs(jobs)
    chosen, start_pool = select(only or ()), choose_pool(jobs, dask)
    scale = scales.QUICK if quick else scales.FULL
    prepare_folder(chosen, out)
    try:
        findings = measure_claims(chosen, scale, out / STORE, start_pool, progress=True)
    except KeyboardInterrupt:
        tell(f"The finished runs are in {out}. The same command will do the rest.")
        raise
    report = write_report(findings, scale, out)
    if json:
        say_json(as_json(findings, scale))
    else:
        for finding in findings:
            say(f"{finding.claim.id}: {finding.outcome}")
            say(*(f"    {line}" for line in textwrap.wrap(finding.reading.measurement, 96)))
        counts = Counter(finding.outcome for finding in findings)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))
        say("", f"{tally}. The report, with bounds, baselines and plots, is {report}")
    if any(finding.errors for finding in findings):
        raise typer.Exit(1)
