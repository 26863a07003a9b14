"""The specs are read in ../specs.py."""

from ..specs import parse_propagation as parse_propagation
