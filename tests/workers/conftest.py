"""Workers are tested through sweeps, so these tests share their fixtures."""

from sweeps.conftest import folder, quick, repeated, write

__all__ = ["folder", "quick", "repeated", "write"]
