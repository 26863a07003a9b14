"""The name under which tests/protocols/test_decay.py imports paper/backoff.py."""

from .paper.backoff import exact_success as exact_success
