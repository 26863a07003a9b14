"""The graphs that a hunt may try.

Start with small_graph.py, then space.py, which holds a hunt to the user's limits. It draws and
changes graphs with by_edges.py, or with by_position.py where nodes need positions, and
wake-up rounds with starts.py.
"""
