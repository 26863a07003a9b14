"""Specs such as ``udg:n=100,degree=10``, which name a kind of thing and give its settings.

Generators, faults, propagations and radios are all read here, so all are spelt alike: the kind
may be in any letter case, and spaces around the parts do not count.
"""

from collections.abc import Collection, Iterable

from .errors import OptionError


def split_spec(spec: str) -> tuple[str, list[str]]:
    """A spec's kind, and the items after its colon.

    >>> split_spec("SINR: alpha = 4, beta=2,")
    ('sinr', ['alpha = 4', 'beta=2'])
    """
    kind, _, body = spec.partition(":")
    return kind.strip().lower(), [item.strip() for item in body.split(",") if item.strip()]


def read_settings(
    items: Iterable[str], known: Collection[str] | None = None, *, where: str = ""
) -> dict[str, str]:
    """The text of each ``NAME=VALUE`` item, by its name, which must be among any ``known`` ones.

    An ``OptionError`` gives the cause, after any ``where`` that names the spec or the flag.

    >>> read_settings(["alpha = 4", "beta=2"])
    {'alpha': '4', 'beta': '2'}
    """
    settings: dict[str, str] = {}
    prefix = f"{where}: " if where else ""
    for item in items:
        name, equals, text = map(str.strip, item.partition("="))
        if not equals or not name:
            raise OptionError(f"{prefix}{item!r} is not NAME=VALUE")
        if known is not None and name not in known:
            advice = f"choose from {', '.join(known)}" if known else "it takes none"
            raise OptionError(f"{prefix}there is no setting {name!r}: {advice}")
        if name in settings:
            raise OptionError(f"{prefix}{name} is given twice")
        settings[name] = text
    return settings
