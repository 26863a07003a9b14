"""An emulator of synchronous radio networks in which nodes may sleep."""

import lazy_loader

from .base import old_modules as _old_modules

__version__ = "0.3.0"

# The public names are in __init__.pyi. Each loads on first use, so that commands start fast.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_old_modules.install()
_old_modules.preload("hunt")
