"""An emulator of synchronous radio networks in which nodes may sleep."""

import sys as _sys
from types import ModuleType as _ModuleType

import lazy_loader

from .base import old_modules as _old_modules

__version__ = "0.3.0"

# The public names are in __init__.pyi. Each loads on first use, so that commands start fast.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_old_modules.install()


class _Package(_ModuleType):
    """Importing the package ``hunt`` would put it in the place of the function of that name."""

    def __setattr__(self, name: str, value: object) -> None:
        if not (name == "hunt" and isinstance(value, _ModuleType)):
            super().__setattr__(name, value)

    def __reduce__(self) -> tuple[object, ...]:
        """Users' code that refers to ``sr`` gets pickled. cloudpickle knows only plain modules."""
        return __import__, (__name__,)


_sys.modules[__name__].__class__ = _Package
