"""The findings as a folder: a Markdown report, its plots, and the same in JSON."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from .. import __version__
from ..base.errors import OptionError
from ..base.outputs import check_outputs, whole_file
from .claim import Claim
from .findings import Finding
from .plots import plot_finding
from .scales import Scale
from .verdicts import BY_CONSTRUCTION, CONFIDENCE, GROWTH_LIMIT, Verdict
from .wording import interval, number

FORMAT_VERSION = 1
STORE, _REPORT, _JSON = "runs.sqlite", "report.md", "claims.json"

_METHOD = f"""\
Each claim is a list of comparisons between a measured quantity and its bound. Their intervals
hold together with {CONFIDENCE:.0%} confidence. Intervals in sentences and line plots have 95% each.

- **contradicted**: in some comparison, the whole interval is on the wrong side of the bound.
- **consistent**: in every comparison, the measured value is on the right side (a rate, to the
  nearest whole count), or an exact value lies in its interval. Where the whole interval is on the
  right side, the comparison is also *confirmed*. A rate of 0 or 1/n⁴ never can be.
- **inconclusive**: anything else.
- **{BY_CONSTRUCTION}**: no luck could break the comparison, only a mistake in the code. It is
  checked all the same, but is no evidence: it is never confirmed, and supports no other.

Finite runs cannot prove or refute an asymptotic bound. A *growth* comparison divides the
measurement by the bound's shape, and fits the power of the logarithm that is left. It is
consistent if the whole interval is below {GROWTH_LIMIT}, half-way to one more factor of the
logarithm. That describes these sizes and these graphs only.
"""


def as_json(findings: Sequence[Finding], scale: Scale) -> dict[str, Any]:
    return {
        "format": FORMAT_VERSION,
        "sleepradio": __version__,
        "scale": scale.name,
        "confidence": CONFIDENCE,
        "claims": [finding.to_dict() for finding in findings],
    }


def prepare_folder(claims: Sequence[Claim], folder: Path) -> None:
    """Make the folder, or refuse it if the report cannot be written. Call it before the work."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OptionError(f"cannot make the folder {folder}: {error.strerror}") from None
    names = [_REPORT, _JSON, *map(_plot_name, claims)]
    check_outputs(*(folder / name for name in names), inputs=[folder / STORE])


def write_report(findings: Sequence[Finding], scale: Scale, folder: Path) -> Path:
    _write(folder / _JSON, json.dumps(as_json(findings, scale), indent=1, allow_nan=False) + "\n")
    for finding in findings:
        if finding.comparisons:
            plot_finding(finding, folder / _plot_name(finding.claim))
    _write(folder / _REPORT, "\n".join(_lines(findings, scale)))
    return folder / _REPORT


def tally(finding: Finding) -> str:
    counts = Counter(comparison.outcome for comparison in finding.comparisons)
    words = ("confirmed", Verdict.CONTRADICTED, Verdict.INCONCLUSIVE, BY_CONSTRUCTION)
    parts = [f"{counts[word]} {word}" for word in words if counts[word] or word == "confirmed"]
    return f"{counts.total()} comparisons: {', '.join(parts)}"


def _plot_name(claim: Claim) -> str:
    return f"{claim.id}.png"


def _write(path: Path, text: str) -> None:
    with whole_file(path) as draft:
        draft.write_text(text, encoding="utf-8")


def _lines(findings: Sequence[Finding], scale: Scale) -> Iterator[str]:
    yield "# The claims of *Energy-Efficient Maximal Independent Sets in Radio Networks*\n"
    yield f"The {scale.name} set, by sleepradio {__version__}, with the `paper` constants.\n"
    yield "| Claim | Verdict | Evidence |\n|---|---|---|"
    for finding in findings:
        name = finding.claim.id
        yield f"| [{name}](#{name}) | {finding.outcome} | {tally(finding)} |"
    yield f"\n{_METHOD}"
    for finding in findings:
        yield from _section(finding)


def _section(finding: Finding) -> Iterator[str]:
    claim, reading = finding.claim, finding.reading
    yield f"## {claim.id}\n"
    yield f"**Statement.** {claim.statement}\n"
    yield f"**Bound.** {claim.bound}\n"
    if finding.errors:  # an exception's text is not Markdown
        yield f"**Measurement.**\n\n    {reading.measurement!r}\n"
    else:
        yield f"**Measurement.** {reading.measurement}\n"
    yield f"**Verdict.** {finding.outcome}\n"
    if reading.notes:
        yield "".join(f"- {note}\n" for note in reading.notes)
    if not finding.comparisons:
        return
    yield f"![{claim.id}]({_plot_name(claim)})\n"
    yield f"<details><summary>{tally(finding)}</summary>\n"
    yield "| Quantity | Measured | Samples | Claimed | |\n|---|---|---|---|---|"
    for row in finding.comparisons:
        samples = row.estimate.count if row.estimate else 0
        claimed = f"{row.relation} {number(row.bound)}"
        cells = [row.label, interval(row.estimate), f"{samples:,}", claimed, row.outcome]
        yield f"| {' | '.join(cells)} |"
    yield "\n</details>\n"
