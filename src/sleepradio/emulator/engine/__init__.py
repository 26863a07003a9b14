"""The medium, which knows nothing of coroutines.

Read medium.py for the clock, air.py for the calls of a round, and hearing.py for what a listener
gets. waiting.py makes waits free. Faults act through fault_host.py, which uses interference.py,
batteries.py and restarts.py. histories.py follows the outputs, and outcome.py makes the result.
"""
