"""Searching for the graph that breaks a protocol, or that costs it most.

Start with api.py. It turns the user's arguments (spec.py) into what is run (target.py), and
search/ tries that on the candidates from graphs/, each run as in one_run.py. replay.py runs the
find again for its files and explanation. result.py and report.py are what the user gets.
"""
