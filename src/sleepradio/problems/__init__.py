"""What a run is for: inputs, checks, metrics and joules.

Start with ``problem``, which defines a problem, and ``solving``, which applies one to a run. The
built-in ones are made of ``inputs`` and ``checks``. ``catalogue`` and ``loading`` find a problem or
a protocol by its name. ``input_table``, ``power`` and ``statistics`` can each be read alone.
"""
