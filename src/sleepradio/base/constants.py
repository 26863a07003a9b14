"""Numbers on which the topologies and the emulator must agree."""

FOREVER = 2**63 - 1
"""The end of a link that never goes down: the last round that numpy and SQLite can hold."""

SLACK = 1 + 1e-9
"""A factor on a radius, so that rounding does not lose a pair at exactly that distance."""

EARTH_RADIUS = 6_371_008.8
"""The mean radius, in metres."""
