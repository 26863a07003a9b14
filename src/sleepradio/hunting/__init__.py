"""Searching for the graph that breaks a protocol, or that costs it most."""
