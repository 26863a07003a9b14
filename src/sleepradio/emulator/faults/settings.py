"""Checking the settings that several faults share, and writing them in a spec."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import islice
from numbers import Integral, Real
from typing import Any
from urllib.parse import quote

import attrs

from ...base.errors import OptionError
from ...base.text import safe_repr
from ..draws import draw
from ..network import Network, label_texts

_MOST_LISTED_ROUNDS = 10**7  # an endless iterator would fill the memory


def fraction(value: Any, name: str = "p") -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise OptionError(f"a fault's {name} must lie between 0 and 1, not {value!r}")
    return float(value)


def count_of(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise OptionError(f"{what} must be a whole number, at least 0, not {safe_repr(value)}")
    if int(value).bit_length() > 512:  # one draw, of that many bits, chooses a random round
        raise OptionError(f"{what} must be below 2^512")
    return int(value)


def rounds_of(value: Any) -> Sequence[int] | None:
    """A rising, non-empty sequence of rounds."""
    if value is None:
        return None
    what = "a fault's round"
    if isinstance(value, tuple) and len(value) == 2:
        raise OptionError(
            f"rounds={value} could be two rounds or all between them: "
            f"write {list(value)} or range{value}"
        )
    rounds: Sequence[int]
    if isinstance(value, range) and value.step == 1:
        rounds = range(count_of(value.start, what), count_of(max(0, value.stop), what))
    elif isinstance(value, Iterable) and not isinstance(value, str):
        listed = list(islice(value, _MOST_LISTED_ROUNDS + 1))
        if len(listed) > _MOST_LISTED_ROUNDS:
            raise OptionError(
                f"a fault can list {_MOST_LISTED_ROUNDS:,} rounds at most: use a range of step 1"
            )
        rounds = tuple(sorted({count_of(round, what) for round in listed}))
    else:
        rounds = (count_of(value, what),)
    if not rounds:
        raise OptionError(f"a fault's rounds are empty: {value!r}")
    return rounds


def share_of(value: Any) -> float | None:
    return None if value is None else fraction(value, "share")


def random_nodes(network: Network, share: float | None, key: str) -> list[int]:
    """The nearest whole number to that share of the nodes. A larger share only adds nodes."""
    texts = network.texts
    order = sorted(range(len(texts)), key=lambda index: draw(f"{key}/who/{texts[index]}"))
    return order if share is None else order[: round(share * len(texts))]


def label_specs(labels: Iterable[Hashable]) -> list[str]:
    return [quote(text, safe=":") for text in label_texts(labels)]


def rounds_spec(rounds: Sequence[int]) -> str:
    if isinstance(rounds, range):
        return f"rounds={rounds.start}:{rounds.stop}"
    return "rounds=" + "+".join(map(str, rounds))


def check_switch(_: object, field: "attrs.Attribute[Any]", value: object) -> None:
    if not isinstance(value, bool):
        raise OptionError(f"a fault's {field.name} must be True or False, not {safe_repr(value)}")
