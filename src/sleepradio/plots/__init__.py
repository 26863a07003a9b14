"""Pictures of graphs and runs, and the look that all plots share.

Start with ``figures``, through which every plot is made and saved. ``graphs`` draws a topology or
a run, and ``contacts`` a moving network. ``styled`` stands apart because it imports matplotlib.
"""
