"""Graphs that are made from a few parameters and a seed. ../specs.py gives each its name.

Start with families.py, which has the fixed graphs. waypoint.py has the one that moves.
"""
