"""Identifying, copying and isolating users' code."""
