"""From a sweep's runs to a paper's numbers: ``comparisons``, ``fits`` and ``quantiles``.

Each gives an ``Analysis``, a list that prints with its caveats. ``intervals`` has the statistics
of pairs and of quantiles. Those of a fit are in ``problems.statistics``, as the claims share them.
"""
