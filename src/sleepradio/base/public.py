"""What keeps a class's name and its pickles the same from one release to the next."""

from typing import Any, TypeVar

import attrs

Class = TypeVar("Class", bound=type)


def public(kind: Class) -> Class:
    """Mark a class that ``sleepradio`` exports. It goes above the attrs decorator.

    Pickles and tracebacks then call it ``sleepradio.X``, whichever file defines it. The price is
    that ``inspect.getsource`` finds its methods, but not the class as a whole.
    """
    kind.__module__ = "sleepradio"
    return filling_defaults(kind) if attrs.has(kind) else kind  # type: ignore[return-value]


def filling_defaults(kind: Class) -> Class:
    """Give the fields that an old pickle lacks their defaults. attrs would leave them unset."""
    restore = kind.__setstate__  # type: ignore[attr-defined]

    def __setstate__(self: object, state: dict[str, Any]) -> None:
        restore(self, state)
        for field in attrs.fields(kind):
            if field.name not in state and field.default is not attrs.NOTHING:
                object.__setattr__(self, field.name, _default(field, self))

    kind.__setstate__ = __setstate__  # type: ignore[attr-defined]
    return kind


def _default(field: Any, owner: object) -> Any:
    default = field.default
    if not isinstance(default, attrs.Factory):  # type: ignore[arg-type]
        return default
    return default.factory(owner) if default.takes_self else default.factory()
