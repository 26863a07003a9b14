"""The graphs that a hunt may try."""
