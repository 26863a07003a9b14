"""Graphs that are made from a few parameters and a seed. ../specs.py gives each its name.

Start with families.py, which has the fixed graphs. waypoint.py has the one that moves.
"""

from .families import *  # noqa: F403 - hunting/graphs/by_edges.py takes them from here
