"""Fitting a power of n, or of log n, to the means of a series of sizes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import attrs

from ...base.errors import OptionError
from ...base.public import public
from ...base.text import listed, value_text
from ...problems.statistics import Estimate, PowerLaw
from ..report.captions import conditions_text, protocol_text
from ..report.caveats import metric_caveats
from ..report.rows import Group
from ..report.samples import Sample, current, unusable
from .intervals import rests_on_few
from .printing import Analysis, Sentences, interval_text

BASES = {"log n": math.log2, "n": float}
FEWEST_SIZES = 3
_TOLERANCE = 0.01
"""With enough runs every curve is rejected, so a mean within this share of it counts as on it."""


@public
@attrs.frozen(kw_only=True)
class Fit(Sentences):
    """How a mean grows with the number of nodes, n. It prints as a sentence.

    The curve is factor × (log₂ n)^power, or factor × n^power. It describes only the sizes that were
    swept.

    Attributes:
        metric: What was fitted.
        of: ``"log n"`` or ``"n"``.
        groups: The series, from the smallest size to the largest.
        factor: The curve's factor.
        power: The curve's power. Its interval covers the chance in the runs, and not the choice of
            the curve.
        caveats: What a reader should know, such as that the means do not lie on the curve.

    Example:
        >>> import sleepradio as sr
        >>> runs = sr.sweep("mis-cd", "cycle", sizes=[4, 8, 16], seeds=3, jobs=0, progress=False)
        >>> (fit,) = runs.fit("energy_max")
        >>> fit.of, [group.nodes for group in fit.groups]
        ('log n', [4, 8, 16])
    """

    metric: str
    of: str
    groups: tuple[Group, ...] = attrs.field(repr=False)
    factor: float
    power: Estimate
    caveats: tuple[str, ...] = ()

    _repr_pretty_ = Sentences._repr_pretty_

    def at(self, n: float) -> float:
        """Evaluate the curve.

        Args:
            n: A number of nodes.

        Returns:
            The curve's value there.
        """
        return self.factor * math.pow(BASES[self.of](n), self.power.value)

    def lines(self) -> list[str]:
        """Put the fit in words.

        Returns:
            The sentence, and then the caveats.
        """
        what = "failure rate" if self.metric == "failed" else f"mean {self.metric}"
        first, last = self.groups[0], self.groups[-1]
        base = "n" if self.of == "n" else "(log2 n)"
        sentence = (
            f"From n = {first.nodes:,} to {last.nodes:,} ({len(self.groups)} sizes), the best fit "
            f"to the {what} of {_series_text(first)} is {self.factor:.3g} × {base}^p, with "
            f"p = {interval_text(self.power, unitless=True)}."
        )
        return [sentence, *self.caveats]


def fit(samples: Sequence[Sample], metric: str, of: str) -> Analysis[Fit]:
    if not isinstance(of, str) or of not in BASES:
        raise OptionError(f'a fit is a power of "log n" or of "n", not of {value_text(of)}')
    samples, left_out = current(samples)
    by_name: dict[str, list[Sample]] = defaultdict(list)
    for sample in sorted(samples, key=lambda sample: sample.group.nodes or 0):
        by_name[_series_text(sample.group)].append(sample)
    found = []
    for name, series in by_name.items():
        usable = [sample for sample in series if not _flaw(sample, of)]
        gaps = [f"{x.group.topology} {flaw}" for x in series if (flaw := _flaw(x, of))]
        if reason := _obstacle(usable):
            left_out.append(f"There is no fit for {name}: {'; '.join([reason, *gaps[:3]])}.")
        else:
            found.append(
                _fit(usable, metric, of, [f"The fit leaves a size out: {x}." for x in gaps])
            )
    return Analysis.of(found, left_out)


def _series_text(group: Group) -> str:
    return f"{protocol_text(group)} on {conditions_text(group, group.family)}"


def _flaw(sample: Sample, of: str) -> str | None:
    too_small = (sample.group.nodes or 0) < (1 if of == "n" else 2)
    return unusable(sample) or ("has too few nodes" if too_small else None)


def _obstacle(series: Sequence[Sample]) -> str | None:
    if (sizes := len({sample.group.nodes for sample in series})) < FEWEST_SIZES:
        return f"it takes at least {FEWEST_SIZES} sizes of one generator, and this has {sizes}"
    # To leave these out would keep just the sizes at which the mean happened to be high.
    if zero := [f"{x.group.nodes:,}" for x in series if math.fsum(x.values.values()) <= 0]:
        return f"a power is always above 0, and the mean at n = {listed(zero)} is not"
    return None


def _fit(series: Sequence[Sample], metric: str, of: str, gaps: list[str]) -> Fit:
    groups = tuple(sample.group for sample in series)
    law = PowerLaw(
        [BASES[of](group.nodes or 0) for group in groups],
        [list(sample.values.values()) for sample in series],
        seeds=[list(sample.values) for sample in series],
    )
    return Fit(
        metric=metric,
        of=of,
        groups=groups,
        factor=law.factor(),
        power=law.power(),
        caveats=(*_curve_caveats(law, series), *gaps, *metric_caveats(groups, metric)),
    )


def _curve_caveats(law: PowerLaw, series: Sequence[Sample]) -> Iterator[str]:
    sizes_by_bound: dict[int | None, set[int]] = defaultdict(set)
    for sample in series:
        sizes_by_bound[sample.group.n_bound].add(sample.group.nodes or 0)
    for bound, sizes in sizes_by_bound.items():
        if bound and len(sizes) > 1:
            yield (
                f"Warning: at n = {listed([f'{n:,}' for n in sorted(sizes)])} the nodes were told "
                f"the same bound, {bound:,}. If the protocol's cost follows that bound, this power "
                'is not its growth: sweep with --n-bound exact (n="exact").'
            )
    if min(len(sample.values) for sample in series) < 2:
        yield "A size has only one run, so nothing shows whether the means lie on this curve."
        return
    misses = [
        (miss.value, sample.group.nodes)
        for miss, sample in zip(law.residuals(), series, strict=True)
        if not miss.low <= 0 <= miss.high and abs(miss.value) > _TOLERANCE
    ]
    if misses:
        worst, nodes = max(misses, key=lambda pair: abs(pair[0]))
        yield (
            f"Warning: the means do not lie on this curve. At n = {nodes:,} the mean is "
            f"{abs(math.expm1(worst)):.1%} {'above' if worst > 0 else 'below'} it, which is more "
            "than chance explains. Other sizes would give another power."
        )
    if few := [f"{x.group.nodes:,}" for x in series if rests_on_few(x.values.values())]:
        yield (
            f"At n = {listed(few)}, most runs have just the same value. The interval is "
            "too narrow if rare runs have another."
        )
