"""A trace in other programs' formats."""
