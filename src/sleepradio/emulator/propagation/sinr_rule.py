"""The arithmetic of ``Sinr``. It stands apart so that only runs that use it import numpy."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import log10
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ...base.constants import SLACK
from ...base.errors import OptionError
from ...radio import Signal
from ..calls.signals import COLLISION, SILENCE, decoded
from ..network import Network, compact
from .distances import Distances, Indices, Numbers
from .rule import ROUNDING, Rule, Scene
from .sinr_grid import Bounds, Grid, cell_count

_MOST_CELLS = 2**22  # of a matrix of powers at a time: 32 MiB
_MOST_POWER = 1e200  # sums of powers must stay finite
_MANY_SENDERS, _MANY_PAIRS = 200, 200_000  # in a round, from which the grid pays for its overhead

# Each step takes the listeners that the last left open. It sums the senders in so many of the
# nearest cells, and under loss draws for those with at least this share of a decodable power.
_STEPS = ((10, 1 / 4), (40, 1 / 64), (160, 1 / 1024))


class SinrRule(Rule):
    reaches_everywhere: ClassVar[bool] = True

    def __init__(
        self,
        network: Network,
        distances: Distances,
        alpha: float,
        beta: float,
        reach: float,
        sense: float,
    ) -> None:
        near: list[list[int]] = [[] for _ in network.labels]
        self._pairs = ones, others, lengths = distances.pairs(reach)
        for one, other in zip(ones, others, strict=True):
            near[one].append(other)
            near[other].append(one)
        super().__init__(network, list(map(compact, near)))
        radius = distances.radius
        self.facts = dict(alpha=alpha, beta=beta, reach=reach, sense=sense, radius=radius)  # noqa: C408
        self._distances, self._alpha, self._beta, self._reach = distances, alpha, beta, reach
        if len(lengths) and self._power(lengths.min(keepdims=True))[0] > _MOST_POWER:
            closest = (network.labels[ends[lengths.argmin()]] for ends in (ones, others))
            raise OptionError(
                f"nodes {' and '.join(map(repr, closest))} have the same position, where sinr's "
                "power is infinite: move one of them a little"
            )
        # The slack on distances, as a lower noise floor, keeps exact ties.
        self._noise = SLACK**-alpha
        self._sensed = beta * (reach / sense) ** alpha * self._noise
        self._notable = beta * min(1, reach) ** alpha * self._noise  # a neighbour has at least this
        everyone = np.arange(len(near))
        self._matrix = self._compute(everyone, everyone) if len(near) ** 2 <= _MOST_CELLS else None

    def round(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal], scene: Scene
    ) -> list[Signal]:
        return self.joined_round(now, listeners, sent, {}, scene)

    def joined_round(
        self,
        now: int,
        listeners: list[int],
        sent: dict[int, Signal],
        message_of: Mapping[int, int],
        scene: Scene,
    ) -> list[Signal]:
        enough_pairs = _MANY_PAIRS + cell_count(len(self.labels)) ** 2 // 2
        is_large = len(sent) >= _MANY_SENDERS and len(sent) * len(listeners) >= enough_pairs
        # A record has each listener's exact SINR, which no bounds can give.
        if not is_large or self._matrix is not None or scene.recording:
            return self._dense_round(now, listeners, sent, message_of, scene)

        def arrives(senders: Indices, at: Indices) -> NDArray[np.bool_]:
            pairs = zip(senders.tolist(), at.tolist(), strict=True)
            return np.array([scene.arriving(u, v, now, 1) for u, v in pairs], np.bool_)

        senders, nodes = np.array(list(sent)), np.array(listeners)
        heard, unsettled = [SILENCE] * len(listeners), np.arange(len(listeners))
        for near, share in _STEPS:
            if len(senders) * len(unsettled) < _MANY_PAIRS // 4 or not len(unsettled):
                break
            losses = (arrives, share * self._beta) if scene.losses and not message_of else ()
            if losses and share * len(senders) < _MANY_SENDERS / 2:
                break  # the dense rule makes fewer draws, as it stops once it knows the verdict
            if (bounds := self._grid.bounds(senders, nodes[unsettled], near, *losses)) is None:
                break
            silent, clash, won = self._settle(bounds, bool(message_of))
            for at in unsettled[clash].tolist():
                heard[at] = COLLISION
            winners, places = bounds.sender[won], unsettled[won]
            levels = 10 * np.log10(self._power(self._distances.along(winners, nodes[places])))
            for at, sender, level in zip(
                *(x.tolist() for x in (places, winners, levels)), strict=True
            ):
                heard[at] = decoded(sent[sender].message, level)
            unsettled = unsettled[~(silent | clash | won)]
            if message_of:  # finer bounds would settle few more
                break
        verdicts = self._dense_round(now, nodes[unsettled].tolist(), sent, message_of, scene)
        for at, verdict in zip(unsettled.tolist(), verdicts, strict=True):
            heard[at] = verdict
        return heard

    @cached_property
    def _grid(self) -> Grid:
        distances = self._distances
        return Grid(distances.points, lambda lines: self._power(distances.from_lines(lines)))

    def _settle(self, bounds: Bounds, joined: bool) -> tuple[NDArray[np.bool_], ...]:
        """The listeners that surely get silence, a clash, and the strongest sender's message."""
        beta, noise, power, safe = self._beta, self._noise, bounds.power, 1 - ROUNDING
        faint = power + bounds.most_rest < self._sensed * safe
        if joined:  # a message's strength is the exact sum over its senders, however far they are
            nobody = np.zeros(len(power), np.bool_)
            return faint & (power + bounds.most_rest < beta * noise * safe), nobody, nobody
        won = power * safe >= beta * (noise + bounds.most_rest)
        drowned = power < beta * (noise + bounds.least_rest) * safe
        drowned &= bounds.most_unsummed < beta * (noise + bounds.summed) * safe
        loud = (power + bounds.least_rest) * safe >= self._sensed
        return drowned & faint, drowned & loud, won

    def _dense_round(
        self,
        now: int,
        listeners: list[int],
        sent: dict[int, Signal],
        message_of: Mapping[int, int],
        scene: Scene,
    ) -> list[Signal]:
        """Sum every sender at every listener."""
        # Sums go in the order of the labels, so that their rounding ignores the graph's order.
        senders = sorted(sent, key=self.texts.__getitem__)
        same: dict[int, list[int]] = {}  # the rows of each message, if any are joined
        for row, sender in enumerate(senders if message_of else ()):
            same.setdefault(message_of[sender], []).append(row)
        joined = list(same.values())
        speakers = [senders[members[0]] for members in joined] or senders
        rows, heard = np.array(senders), []
        batch = max(1, _MOST_CELLS // len(senders))
        for first in range(0, len(listeners), batch):
            group = listeners[first : first + batch]
            columns = np.array(group)
            powers = alone = self._powers(rows, columns)
            if scene.losses:
                draw_all = scene.recording or bool(joined)
                for column, listener in enumerate(group):
                    self._lose(powers[:, column], senders, listener, now, scene, draw_all)
            if joined:  # cumsum adds in order, where sum's order depends on the array's shape
                powers = np.stack([alone[members].cumsum(axis=0)[-1] for members in joined])
            total, strongest = powers.sum(axis=0), powers.max(axis=0)
            verdicts = [COLLISION if loud else SILENCE for loud in (total >= self._sensed).tolist()]
            # Only a sender that would be decoded alone needs a closer look, or one to record.
            enough = strongest >= self._beta * (total - strongest) * (1 - ROUNDING)
            wanted = enough & (strongest >= self._beta * self._noise)
            if scene.recording:
                wanted |= (total >= self._sensed) | (strongest >= self._notable)
            close = np.flatnonzero(wanted)
            rivals = powers[:, close]
            who, power = rivals.argmax(axis=0), strongest[close]
            rivals[who, np.arange(len(close))] = 0  # subtracting it would round the others away
            rest = rivals.sum(axis=0)
            won = power >= self._beta * (self._noise + rest)
            won &= power > rest
            for at, row, level in zip(
                *(x.tolist() for x in (close[won], who[won], 10 * np.log10(power[won]))),
                strict=True,
            ):
                verdicts[at] = decoded(sent[speakers[row]].message, level)
            if scene.recording:
                for at, row, ok, sinr in zip(
                    *(x.tolist() for x in (close, who, won, power / (1 + rest))), strict=True
                ):
                    cause = "decoded" if ok else "drowned"
                    for member in [r for r in joined[row] if alone[r, at]] if joined else [row]:
                        scene.record_fate(group[at], now, 1, senders[member], cause, sinr)
            heard += verdicts
        return heard

    def _lose(
        self,
        powers: Numbers,
        senders: list[int],
        listener: int,
        now: int,
        scene: Scene,
        draw_all: bool,
    ) -> None:
        """Zero the powers that faults lose, from the strongest down, until the rest cannot change
        the verdict. A draw for every sender at every listener would take a hundred times longer."""
        order = np.argsort(-powers)
        falling = powers[order]
        rests = np.cumsum(falling[::-1])[::-1]
        strongest = others = 0.0
        for row, power, rest in zip(order, falling, rests, strict=True):
            if not power or (not draw_all and self._is_settled(strongest, others, power, rest)):
                return
            if not scene.arriving(senders[row], listener, now, 1):
                powers[row] = 0
            elif strongest:
                others += power
            else:
                strongest = power

    def _is_settled(self, strongest: float, others: float, next_power: float, rest: float) -> bool:
        """Given what arrives so far, is the verdict the same whichever of the ``rest`` do?"""
        low, high = 1 - ROUNDING, 1 + ROUNDING
        if strongest * low >= self._beta * (1 + others + rest):
            return True
        if (strongest or next_power) * high >= self._beta * (self._noise + others):
            return False
        total = strongest + others
        return bool(total * low >= self._sensed or (total + rest) * high < self._sensed)

    def _powers(self, senders: Indices, listeners: Indices) -> Numbers:
        if self._matrix is None:
            return self._compute(senders, listeners)
        if 8 * len(listeners) < len(self._matrix):  # for a few listeners, do not copy whole rows
            return self._matrix[senders[:, None], listeners]
        return self._matrix[senders].take(listeners, axis=1)

    def _compute(self, senders: Indices, listeners: Indices) -> Numbers:
        distances = self._distances.between(senders, listeners)
        distances[distances == 0] = np.inf  # a node does not hear itself
        return self._power(distances)

    def _power(self, distances: Numbers) -> Numbers:
        with np.errstate(all="ignore"):
            powers: Numbers = self._beta * (self._reach / distances) ** self._alpha
        return powers

    def links(self) -> Iterator[tuple[int, int, Any, Any, list[range] | None]]:
        ones, others, distances = self._pairs
        for one, other, power in zip(ones, others, self._power(distances).tolist(), strict=True):
            yield one, other, 1.0, 10 * log10(power), None
            yield other, one, 1.0, 10 * log10(power), None
