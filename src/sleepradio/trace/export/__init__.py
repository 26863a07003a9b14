"""A trace in other programs' formats. Read files.py, then awake_rounds.py for the tables."""
