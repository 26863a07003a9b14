"""Comparing protocols on the runs that share a seed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from ...base.errors import OptionError
from ...base.public import public
from ...base.text import counted, listed, value_text
from ...problems.statistics import Estimate
from ..report.captions import conditions_text, protocol_text
from ..report.caveats import metric_caveats
from ..report.rows import Group
from ..report.samples import Sample, current, unusable
from .intervals import are_rates, paired_difference, paired_ratio, rests_on_few
from .printing import Analysis, Sentences, interval_text


@public
@attrs.frozen(kw_only=True)
class Comparison(Sentences):
    """A protocol against a baseline, on runs that are paired by seed. It prints as a sentence.

    Attributes:
        metric: What was compared.
        group: The protocol's runs.
        baseline: The baseline's runs, under the same conditions.
        pairs: How many seeds have the metric in both.
        difference: The protocol's mean minus the baseline's, over those seeds.
        ratio: The protocol's mean divided by the baseline's, or ``None`` if that is 0.
        caveats: What a reader of these numbers should know.

    Example:
        >>> import sleepradio as sr
        >>> protocols = ["mis-cd-naive", "mis-cd"]
        >>> runs = sr.sweep(protocols, "cycle:n=8", seeds=5, jobs=0, progress=False)
        >>> (comparison,) = runs.compare("energy_mean")
        >>> comparison.baseline.protocol, comparison.pairs, comparison.difference.high < 0
        ('mis-cd-naive', 5, True)
    """

    metric: str
    group: Group = attrs.field(repr=False)
    baseline: Group = attrs.field(repr=False)
    pairs: int
    difference: Estimate
    ratio: Estimate | None
    caveats: tuple[str, ...] = ()

    _repr_pretty_ = Sentences._repr_pretty_

    def lines(self) -> list[str]:
        """Put the comparison in words.

        Returns:
            The sentence, and then the caveats.
        """
        what = "failure rate" if self.metric == "failed" else f"mean {self.metric}"
        ours, theirs = protocol_text(self.group), protocol_text(self.baseline)
        difference = interval_text(self.difference)
        if self.ratio is None:
            finding = f"differs by {difference} from that of {theirs}, which is 0"
        else:
            times = interval_text(self.ratio, unitless=True)
            finding = f"is {times} times that of {theirs}, a difference of {difference}"
        sentence = (
            f"On {conditions_text(self.group)}, the {what} of {ours} {finding}, "
            f"on {counted(self.pairs, 'shared seed')}."
        )
        if self.difference.low <= 0 <= self.difference.high:
            sentence += " These runs do not tell the two apart."
        return [sentence, *self.caveats]


def compare(samples: Sequence[Sample], metric: str, baseline: str | None) -> Analysis[Comparison]:
    samples, left_out = current(samples)
    names = list(dict.fromkeys(sample.group.protocol for sample in samples))
    if baseline is not None and baseline not in names:
        raise OptionError(
            f"the baseline must be one of {listed(names)}, not {value_text(baseline)}"
        )
    if len(names) > 1:
        baseline = names[0] if baseline is None else baseline
        pairs = list(_partners(samples, baseline))
    elif not (pairs := [(ours, [first]) for first, *rest in _alike(samples) for ours in rest]):
        raise OptionError(
            f"there is nothing to pair: the sweep has only one protocol, {listed(names)}, in one "
            "setting. Sweep another protocol, or several values of a parameter"
        )
    found = []
    for ours, partners in pairs:
        reasons = [] if partners else [f"{baseline} has no runs with all else equal"]
        for theirs in partners:
            if reason := _obstacle(ours, theirs):
                reasons.append(reason)
            else:
                found.append(_comparison(ours, theirs, metric))
        name = f"{protocol_text(ours.group)} on {conditions_text(ours.group)}"
        left_out += [f"There is nothing to pair with {name}: {reason}." for reason in reasons]
    return Analysis.of(found, left_out)


def _alike(samples: Sequence[Sample]) -> list[list[Sample]]:
    """Put together the samples whose topology, faults and options are equal."""
    by_conditions: dict[str, list[Sample]] = defaultdict(list)
    for sample in samples:
        group = sample.group
        conditions = group.topology, sorted(group.faults), sorted(group.options.items())
        by_conditions[repr(conditions)].append(sample)
    return list(by_conditions.values())


def _partners(samples: Sequence[Sample], baseline: str) -> Iterator[tuple[Sample, list[Sample]]]:
    """Give each other protocol's sample with those of the baseline in which all else is equal.

    A parameter that both have must be equal if it was swept. One that has a single value in each
    is part of what the name stands for, as in ``{"few": Mine(k=1), "many": Mine(k=9)}``.
    """
    for alike in _alike(samples):
        bases = [sample for sample in alike if sample.group.protocol == baseline]
        for ours in (sample for sample in alike if sample.group.protocol != baseline):
            variants = [x for x in alike if x.group.protocol == ours.group.protocol]
            swept = _swept(bases) | _swept(variants)
            yield ours, [theirs for theirs in bases if _agree(ours.group, theirs.group, swept)]


def _chosen(group: Group) -> dict[str, Any]:
    """The key of the preset is no parameter's name."""
    return {**group.settings, **({"--constants": group.constants} if group.constants else {})}


def _swept(samples: Sequence[Sample]) -> set[str]:
    chosen = [_chosen(sample.group) for sample in samples]
    return {k for one in chosen for k in one if any(one[k] != other.get(k) for other in chosen)}


def _agree(one: Group, other: Group, names: set[str]) -> bool:
    ours, theirs = ({**group.parameters, **_chosen(group)} for group in (one, other))
    return all(ours[name] == theirs[name] for name in names & ours.keys() & theirs.keys())


def _obstacle(ours: Sample, theirs: Sample) -> str | None:
    for sample in (ours, theirs):
        if reason := unusable(sample):
            return f"{protocol_text(sample.group)} {reason}"
    name = protocol_text(theirs.group)
    if not (seeds := ours.values.keys() & theirs.values.keys()):
        return f"it shares no seed with {name}, among the runs that have the metric"
    seeds &= ours.graphs.keys() & theirs.graphs.keys()
    if any(ours.graphs[seed] != theirs.graphs[seed] for seed in seeds):
        return f"{name} ran on another graph of that name"
    return None


def _comparison(ours: Sample, theirs: Sample, metric: str) -> Comparison:
    seeds = sorted(ours.values.keys() & theirs.values.keys())
    xs, ys = ([sample.values[seed] for seed in seeds] for sample in (ours, theirs))
    caveats = metric_caveats([ours.group, theirs.group], metric)
    if alone := len(ours.values) + len(theirs.values) - 2 * len(seeds):
        runs = ours.group.runs + theirs.group.runs
        caveats.insert(0, f"{alone:,} of {runs:,} runs have no partner, and are left out.")
    if ours.group.model != theirs.group.model:
        models = [f"{x.group.protocol} under {x.group.model}" for x in (ours, theirs)]
        caveats.append(f"They ran under different models: {listed(models)}.")
    if not are_rates(xs, ys) and rests_on_few([x - y for x, y in zip(xs, ys, strict=True)]):
        caveats.append(
            "Most pairs differ by just the same amount. The intervals are too narrow if "
            "rare seeds differ by another."
        )
    return Comparison(
        metric=metric,
        group=ours.group,
        baseline=theirs.group,
        pairs=len(seeds),
        difference=paired_difference(xs, ys),
        ratio=paired_ratio(xs, ys),
        caveats=tuple(caveats),
    )
