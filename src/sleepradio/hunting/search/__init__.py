"""The search itself: finding a graph, shrinking it, and measuring it on new seeds.

Start with stages.py, which orders the work. failures.py or maximize.py finds a graph, shrink.py
makes it smaller, and estimates.py measures it. All have their runs done by runs.py, which keeps
the counts of tally.py for each graph.
"""
