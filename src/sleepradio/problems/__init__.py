"""What a run is for: inputs, checks and metrics.

Start with ``problem``, which defines a problem, and ``solving``, which applies one to a run. The
built-in ones are made of ``inputs`` and ``checks``. ``catalogue`` and ``loading`` find a problem or
a protocol by its name. ``timeline`` judges every round, from the ``changes`` of a run, and
``mis_verdicts`` is its fast path. ``input_table`` and ``statistics`` can each be read alone.
"""
