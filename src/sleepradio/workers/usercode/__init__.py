"""Identifying, copying and isolating users' code.

``ownership`` says whose code a module is, and ``fingerprint`` digests all that a value can reach.
``copying`` packs it for a worker, where ``isolation`` and ``rngs`` keep one run from the next.
``lost_changes`` notices what a run wrote to its copy, and ``libraries`` whether it may need trio.
"""
