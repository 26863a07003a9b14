"""Pictures of graphs and runs, and the look that all plots share.

Start with ``figures``, through which every plot is made and saved. ``graphs`` draws a topology or
a run, ``progress`` a run over time, and ``contacts`` a moving network. ``pairs`` recognises a
matching. ``styled`` stands apart because it imports matplotlib.
"""
