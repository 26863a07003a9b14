"""A protocol's constants: their checks, their descriptions and their presets."""

import math
from collections.abc import Callable
from functools import lru_cache
from numbers import Integral, Real
from typing import Any, ClassVar, Self

import attrs

from ..radio import log2

PRESETS = ("paper", "tight")


class ParameterError(ValueError):
    """An unknown protocol or parameter, or a value that a parameter cannot take."""

    __module__ = "sleepradio.protocols"  # its public name, for tracebacks and pickles


class Builtin:
    """A protocol with a name, a model, an output check and the two presets."""

    __slots__ = ()

    name: ClassVar[str]
    problem: ClassVar[str] = "mis"

    @classmethod
    def preset(cls, constants: str = "paper", **changes: Any) -> Self:
        """Make the protocol with one of its two sets of constants.

        Args:
            constants: ``"paper"`` or ``"tight"``.
            changes: Parameters to set to other values.

        Returns:
            The protocol.

        Example:
            >>> import sleepradio as sr
            >>> sr.protocols.MisCD.preset("tight")
            MisCD(rank_factor=3, phase_factor=3)
        """
        if constants not in PRESETS:
            raise ParameterError(f"constants must be paper or tight, not {constants!r}")
        kind: Any = cls
        values = {f.name: f.metadata[constants] for f in attrs.fields(kind) if f.metadata}
        return cls(**(values | changes))


@lru_cache(maxsize=256)
def times_log(factor: float, n: int) -> int:
    """``factor`` · log n, rounded up. Rounding first keeps 0.1 · 30 from becoming 4."""
    return max(1, math.ceil(round(factor * log2(n), 9)))


def parameter(
    paper: object,
    meaning: str,
    *,
    accepts: Callable[[Any], bool],
    expected: str,
    symbol: str = "",
    tight: object = ...,
) -> Any:
    """An attrs field. ``symbol`` is its name in the paper, which ``--set`` takes as well."""

    def check(_: object, field: "attrs.Attribute[Any]", value: object) -> None:
        if not accepts(value):
            raise ParameterError(f"{field.name} must be {expected}, not {value!r}")

    tight = paper if tight is ... else tight
    metadata = {"paper": paper, "tight": tight, "symbol": symbol, "meaning": meaning}
    return attrs.field(default=paper, validator=check, metadata=metadata)


def factor(paper: float, meaning: str, *, most: float = 10_000, **options: Any) -> Any:
    def accepts(value: Any) -> bool:
        return isinstance(value, Real) and not isinstance(value, bool) and 0 < float(value) <= most

    expected = f"a number above 0 and at most {most:,}"
    return parameter(paper, meaning, accepts=accepts, expected=expected, **options)


def count(paper: int | None, meaning: str, *, least: int = 1, **options: Any) -> Any:
    """A whole number. One whose default is ``None`` may be ``None``."""

    def accepts(value: Any) -> bool:
        if value is None:
            return paper is None
        return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least

    expected = f"a whole number, at least {least}"
    return parameter(paper, meaning, accepts=accepts, expected=expected, **options)


def switch(paper: bool, meaning: str, **options: Any) -> Any:
    def accepts(value: Any) -> bool:
        return isinstance(value, bool)

    return parameter(paper, meaning, accepts=accepts, expected="true or false", **options)
