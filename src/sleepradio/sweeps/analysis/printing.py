"""How the results of an analysis print, in a terminal and in a notebook."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from ...base.errors import OptionError
from ...base.table import html_table, text_table
from ...base.text import number_text, printable
from ...problems.statistics import Estimate

_Item = TypeVar("_Item")
_Stated = TypeVar("_Stated", bound="Sentences")
_MOST_DECIMALS = 8
_MOST_REASONS = 4


class Sentences:
    """What prints as the sentences that ``lines`` gives.

    Each subclass names ``_repr_pretty_`` again, or IPython would prefer its ``__repr__``.
    """

    __slots__ = ()

    def lines(self) -> list[str]:
        raise NotImplementedError

    def __str__(self) -> str:
        return "\n".join(map(printable, self.lines()))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return html_table([], below=self.lines())


class Analysis(Sentences, list[_Item]):
    """A list of results, which prints as sentences or as a table.

    Attributes:
        caveats: What was left out, and what holds for all the results.
    """

    def __init__(
        self,
        items: Iterable[_Item],
        sentences: Sequence[str],
        caveats: Iterable[str],
        table: Sequence[Sequence[str]] = (),
    ) -> None:
        super().__init__(items)
        self.caveats = list(dict.fromkeys(caveats))
        self._sentences, self._table = sentences, table

    @staticmethod
    def of(items: Sequence[_Stated], left_out: Sequence[str]) -> "Analysis[_Stated]":
        """Gather results that print as sentences. With none, it raises why there are none."""
        if not items:
            reasons, more = left_out[:_MOST_REASONS], len(left_out) - _MOST_REASONS
            text = " ".join([*reasons, *[f"There are {more:,} more like these."] * (more > 0)])
            raise OptionError(text[:1].lower() + text[1:].removesuffix("."))
        lines = [item.lines() for item in items]
        # What holds for all is said once, but a count of runs belongs to its own result.
        common = [
            x for x in lines[0][1:] if x.startswith("Note") and all(x in own for own in lines)
        ]
        sentences = [
            line
            for first, *caveats in lines
            for line in (first, *(f"  {x}" for x in caveats if x not in common))
        ]
        return Analysis(items, sentences, [*common, *left_out])

    _repr_pretty_ = Sentences._repr_pretty_

    def lines(self) -> list[str]:
        return [*self._sentences, *text_table(self._table), *self.caveats]

    def _repr_html_(self) -> str:
        return html_table(self._table, above=self._sentences, below=self.caveats)


def interval_text(estimate: Estimate, *, unitless: bool = False) -> str:
    """Write an estimate with enough decimals to show its width, and two if it is ``unitless``.

    >>> interval_text(Estimate(0.70312, 0.67441, 0.73183, 200))
    '0.70 (0.67 to 0.73)'
    """
    value, width = estimate.value, estimate.high - estimate.low
    rounding_error = 1e-10 * max(abs(value), unitless)
    if not math.isfinite(width):
        return f"{number_text(value)} (with no bounds)"
    if width <= rounding_error:
        return f"{number_text(value if abs(value) > rounding_error else 0)} (with no spread)"
    decimals = max(2 * unitless, -math.floor(math.log10(width / 5)))
    is_plain = decimals <= _MOST_DECIMALS and abs(value) < 1e15
    return f"{estimate:,.{decimals}f}" if is_plain else f"{estimate:.4g}"
