"""From what a user asks of a sweep to its combinations, and the task of each.

Start with ``planning``, which combines the ``axes``, ``protocols``, ``topologies``, ``faults`` and
``radios``, and gives each combination its ``repeat_command``. A worker then calls ``one_run`` for
each seed.
"""
