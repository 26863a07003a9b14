"""Words for what sets groups apart."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...base.text import printable
from ...base.values import to_jsonable
from ...protocols import get, names
from .rows import Combination, Group

BOUNDS = {"n": "n bound", "max_degree": "degree bound"}


def assignments(values: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={_word(value)}" for name, value in values.items())


def _word(value: Any) -> str:
    if isinstance(value, Mapping) and isinstance(name := value.get("name"), str):  # a protocol
        usual = to_jsonable(get(name)) if name in names() else {"name": name}
        changes = {key: item for key, item in value.items() if item != usual.get(key)}
        return f"{name}({assignments(changes)})" if changes else name
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def aspects(items: Sequence[Combination]) -> list[dict[str, str]]:
    """The text of each item's aspects, such as its protocol and its topology, by their headings.

    An option that sweeps can vary is an aspect of its own, if any item has it.
    """
    given = {name for item in items for name in item.options}

    def of(item: Combination) -> dict[str, str]:
        own = {"model": item.model, "propagation": item.propagation}
        own |= {name: str(item.options.get(name, "default")) for name in BOUNDS}
        return {
            "protocol": item.protocol,
            "constants": item.constants or "",
            "settings": assignments(item.settings),
            "topology": item.topology,
            "faults": " ".join(item.faults),
            **{BOUNDS.get(name, name): text for name, text in own.items() if name in given},
            "options": assignments({k: x for k, x in item.options.items() if k not in own}),
            "superseded": item.superseded or "",
        }

    return list(map(of, items))


def phrase(aspect: str, text: str) -> str:
    """An aspect's text, so that it can stand without a heading."""
    return f"{aspect} {text}" if text and aspect in (*BOUNDS.values(), "superseded") else text


def varying(described: Sequence[Mapping[str, str]]) -> list[str]:
    """The aspects that are not the same for all. Having no presets is no difference."""
    return [
        name
        for name in (described[0] if described else ())
        if len({one[name] for one in described if one[name] or name != "constants"}) > 1
    ]


def other_aspects(described: Sequence[Mapping[str, str]], shown: Sequence[str]) -> dict[str, str]:
    """Give the text of the aspects not yet ``shown``, from any item that has one."""
    texts = {n: max(one[n] for one in described) for n in described[0] if n not in shown}
    return {name: text for name, text in texts.items() if text}


def naming(described: Sequence[Mapping[str, str]]) -> list[str]:
    """The aspects that name a table's rows."""
    return [name for name in described[0] if name in ("protocol", "topology", *varying(described))]


def shared_text(described: Sequence[Mapping[str, str]], shown: Sequence[str]) -> str:
    """The aspects not yet ``shown``, as sentences with a space before each."""
    shared = other_aspects(described, shown)
    return "".join(f" {name.capitalize()}: {text}." for name, text in shared.items())


def line_name(words: Mapping[str, str], differing: Sequence[str]) -> str:
    """What a legend calls the line with these aspects."""
    return printable(", ".join(filter(None, (phrase(x, words[x]) for x in differing)))) or "plain"


def protocol_text(item: Combination) -> str:
    """Its protocol for a sentence, with the settings and any preset but the default."""
    preset = f"{item.constants} constants" if item.constants not in (None, "paper") else ""
    return _with_details(item.protocol, [preset, assignments(dict(sorted(item.settings.items())))])


def conditions_text(item: Combination, topology: str | None = None) -> str:
    """Its topology for a sentence, or another ``topology``, with the faults and options."""
    options = {BOUNDS.get(name, name): value for name, value in sorted(item.options.items())}
    return _with_details(topology or item.topology, [" ".join(item.faults), assignments(options)])


def _with_details(name: str, details: Sequence[str]) -> str:
    return f"{name} ({'; '.join(filter(None, details))})" if any(details) else name


def metric_names(groups: Sequence[Group]) -> list[str]:
    return list(dict.fromkeys(name for group in groups for name in group.metrics))
