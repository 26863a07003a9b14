"""What all other packages share, and that knows nothing of radios.

Start with ``errors`` and ``text``. ``specs`` and ``options`` are how every setting is spelt and
declared, and every file that is written goes through ``outputs``. ``table``, ``progress`` and
``command_text`` print, and ``public`` and ``old_modules`` keep old pickles loading.
"""
