"""The comparisons, fits and quantiles of ``sleepradio sweep``: from their flags to their output."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from ...base.errors import OptionError
from ...base.text import listed
from ...problems.statistics import Estimate
from ...sweeps import Comparison, Fit, Group, Sweep
from ...sweeps.analysis.fits import BASES
from ...sweeps.analysis.printing import Analysis
from ...sweeps.analysis.quantiles import checked_share
from ...sweeps.report.rows import is_same_combination


class Analyses:
    """What the flags ask for. They are read before the runs, and worked out after them."""

    def __init__(
        self, compare: list[str], baseline: str | None, fit: list[str], quantile: list[str]
    ) -> None:
        if baseline is not None and not compare:
            raise OptionError("--baseline needs --compare METRIC")
        self._baseline = baseline
        self._asked: list[tuple[str, Callable[..., Analysis[Any]], dict[str, Any]]] = [
            *(
                ("comparisons", partial(Sweep.compare, baseline=baseline), {"metric": x})
                for x in compare
            ),
            *(("fits", Sweep.fit, _read_fit(text)) for text in fit),
            *(("quantiles", Sweep.quantile, _read_quantile(text)) for text in quantile),
        ]
        self._found: list[tuple[str, dict[str, Any], Analysis[Any]]] = []
        self.refusals: list[str] = []
        """Why some could not be worked out. The rest of the report does not depend on them."""

    def check_baseline(self, protocols: Sequence[str]) -> None:
        if self._baseline not in (None, *protocols):
            names = listed(list(dict.fromkeys(protocols)))
            raise OptionError(f"--baseline must be one of {names}, not {self._baseline!r}")

    def work_out(self, results: Sweep) -> None:
        for kind, method, arguments in self._asked:
            try:
                self._found.append((kind, arguments, method(results, **arguments)))
            except OptionError as error:
                self.refusals.append(str(error))

    def fits(self) -> list[Fit]:
        return [fit for kind, _, analysis in self._found if kind == "fits" for fit in analysis]

    def lines(self) -> Iterator[str]:
        for _, _, analysis in self._found:
            yield from ("", *analysis.lines())

    def to_json(self, groups: Sequence[Group]) -> dict[str, list[object]]:
        """A list for each kind that was asked for, with an entry for each flag."""
        found: dict[str, list[object]] = {kind: [] for kind, _, _ in self._asked}
        for kind, arguments, analysis in self._found:
            results = [_as_json(item, groups) for item in analysis]
            found[kind].append({**arguments, "results": results, "caveats": analysis.caveats})
        return found


def _read_fit(text: str) -> dict[str, Any]:
    metric, _, of = text.rpartition(":")
    bases = {name.replace(" ", ""): name for name in BASES}
    if metric and (base := bases.get(of.replace(" ", ""))):
        return {"metric": metric, "of": base}
    return {"metric": text, "of": "log n"}  # a metric's name may have a colon


def _read_quantile(text: str) -> dict[str, Any]:
    metric, _, share = text.rpartition(":")
    try:
        q = float(share if metric else "")
    except ValueError:
        raise OptionError(f"--quantile takes METRIC:Q, as in rounds:0.99, not {text!r}") from None
    return {"metric": metric, "q": checked_share(q)}


def _as_json(item: Comparison | Fit | Estimate | None, groups: Sequence[Group]) -> object:
    """A group is given by its place in ``groups``."""

    def place(group: Group) -> int | None:
        return next((at for at, x in enumerate(groups) if is_same_combination(x, group)), None)

    if item is None or isinstance(item, Estimate):
        return item and item.to_dict()
    words = {"text": item.lines()[0], "caveats": item.caveats}
    if isinstance(item, Fit):
        return {
            "groups": list(map(place, item.groups)),
            "factor": item.factor if math.isfinite(item.factor) else None,
            "power": item.power.to_dict(),
            **words,
        }
    return {
        "group": place(item.group),
        "baseline": place(item.baseline),
        "pairs": item.pairs,
        "difference": item.difference.to_dict(),
        "ratio": item.ratio and item.ratio.to_dict(),
        **words,
    }
