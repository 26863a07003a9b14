"""A node's state, and the radio calls that it has under way."""
