"""The name under which tests/cli/test_claims.py imports paper/cd.py."""

from .paper.cd import CdBeep as CdBeep
