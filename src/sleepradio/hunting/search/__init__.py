"""Searching for a failure or a maximum, and shrinking what is found."""
