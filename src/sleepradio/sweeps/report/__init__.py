"""A sweep's runs as rows, tables, plots and files.

Start with ``rows``. ``table`` and ``plots`` show its groups, with the same ``captions`` and
``caveats``, and ``markup`` writes the table for a paper. ``export`` writes its rows. ``samples``
has each run's value of a metric, for the ``tail_plot`` and for analyses.
"""
