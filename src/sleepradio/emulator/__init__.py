"""The emulator, which plays the nodes' radio calls round by round. ../runner.py starts it.

Read options.py and setup.py for what a run is given. Then read schedulers/, which resumes the
nodes' code, and engine/, which keeps the clock. The engine uses propagation/ and calls/. Faults
attach through faults/, and traces through recorder.py. A run ends in result.py.
"""
