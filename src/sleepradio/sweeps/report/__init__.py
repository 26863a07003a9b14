"""A sweep's runs as rows, tables, plots and files.

Start with ``rows``. ``table`` and ``plots`` show its groups, with the same ``captions`` and
``caveats``, and ``export`` writes its rows.
"""
