"""Driving the nodes' code against the medium.

Read handles.py for the calls that nodes make. direct.py is the shorter scheduler, and on_trio.py
is the default. fallback.py finds out which of the two a protocol needs.
"""
