"""What loading raises and warns."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..base.public import public
from ..base.text import printable


@public
class TopologyError(ValueError):
    """A topology cannot be loaded. The message gives the source, the line and the cause."""


@public
class TopologyWarning(UserWarning):
    """Loading changed or assumed something, such as dropping duplicate edges."""


class InputError(Exception):
    """A fault in the input. `naming` adds the source and turns it into a `TopologyError`."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@contextmanager
def naming(source: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        where = f"{source}, line {error.line}" if error.line else source
        raise TopologyError(printable(f"{where}: {error}")) from None


def unsupported(subject: str) -> str:
    return (
        f"{subject} is not supported; in Python, any networkx.Graph can be passed to sleepradio.run"
    )
