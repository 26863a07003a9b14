"""What a claim is: a statement, the experiments that test it, and how to read their outcomes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, TypeAlias

import attrs

from ..problems.statistics import Estimate, mean
from ..sweeps.plan.topologies import Generated
from ..workers.task import Task
from ..workers.usercode.fingerprint import fingerprint
from .scales import Scale
from .verdicts import Test

Outcomes: TypeAlias = Sequence[Mapping[str, Any]]
Data: TypeAlias = Mapping[Any, Outcomes]
"""The outcomes of each experiment, in the order of their seeds."""


@attrs.frozen
class Panel:
    """One plot: measured points with their 95% intervals, and the curves that theory gives."""

    title: str
    x_label: str
    y_label: str
    points: Mapping[str, Mapping[int, Estimate]]
    curves: Mapping[str, Mapping[int, float]] = attrs.field(factory=dict)
    log_x: bool = True
    log_y: bool = False


@attrs.frozen
class Evidence:
    """What a claim's runs show."""

    measurement: str
    tests: Sequence[Test]
    notes: Sequence[str] = ()
    """What they show besides, which has no bearing on the verdict."""
    panels: Sequence[Panel] = ()
    """Without any, the plot is of the tests."""


class Claim(ABC):
    """A statement to test. Its protocols are fields, so that any protocol can be held to it."""

    id: ClassVar[str]
    statement: ClassVar[str]
    bound: ClassVar[str]

    @abstractmethod
    def experiments(self, scale: Scale) -> Mapping[Any, Task]: ...

    @abstractmethod
    def read(self, data: Data) -> Evidence: ...


def experiment(
    probe: Callable[..., dict[str, Any]], protocol: Any, topology: str, seeds: int, **options: Any
) -> Task:
    """Plan ``probe(protocol, source, seed, **options)`` for each seed. Claims share equal runs."""
    source = Generated(topology)
    return Task(
        f"{probe.__name__} on {topology}",
        partial(probe, protocol, source, **options),
        range(seeds),
        (fingerprint([probe, protocol, sorted(options.items())]), source.fingerprint()),
    )


def part(data: Data, name: Hashable) -> dict[Any, Outcomes]:
    """Pick the experiments whose key is ``(name, something)``, by that something."""
    return {key[1]: outcomes for key, outcomes in data.items() if key[0] == name}


def column(data: Data, field: str) -> dict[Any, list[Any]]:
    return {key: [outcome[field] for outcome in outcomes] for key, outcomes in data.items()}


def means(data: Data, field: str) -> dict[Any, Estimate]:
    return {key: mean(values) for key, values in column(data, field).items()}
