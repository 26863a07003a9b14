"""Driving the nodes' code against the medium."""
