"""A node's state, and the radio calls that it has under way.

Read station.py, then long_calls.py for windows and waits, and signals.py for what they deliver.
"""
