"""A trace in words: one node's story, and why it heard what it did."""
