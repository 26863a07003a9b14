"""The claims, in the paper's order."""

from collections.abc import Iterable

from ..base.errors import OptionError
from .claim import Claim
from .paper import backoff, cd, low_degree, lower_bound, no_cd, phase, unknown_degree

CLAIMS: tuple[Claim, ...] = (
    lower_bound.LowerBound(),
    cd.CdCorrect(),
    cd.CdEnergy(),
    cd.CdRounds(),
    cd.CdEdgeHalving(),
    cd.CdBeep(),
    backoff.BackoffCost(),
    backoff.BackoffSuccess(),
    backoff.BackoffAsPrinted(),
    low_degree.LowDegreeCorrect(),
    low_degree.LowDegreeRounds(),
    phase.CommittedSameBit(),
    phase.CommittedDegree(),
    phase.WinnersIndependent(),
    phase.CommittedDecide(),
    phase.NoCdEdgeDecay(),
    phase.LocalMaximumWins(),
    phase.LocalMaximumWinsQuiet(),
    no_cd.NoCdCorrect(),
    no_cd.NoCdEnergy(),
    no_cd.NoCdRounds(),
    unknown_degree.UnknownDegreeCost(),
)


def select(ids: Iterable[str]) -> list[Claim]:
    """Pick the claims with these ids, or all if there are none."""
    wanted, known = set(ids), [claim.id for claim in CLAIMS]
    if unknown := sorted(wanted.difference(known)):
        raise OptionError(f"there is no claim {unknown[0]!r}: choose from {', '.join(known)}")
    return [claim for claim in CLAIMS if claim.id in wanted or not wanted]
