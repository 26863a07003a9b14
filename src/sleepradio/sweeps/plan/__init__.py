"""From what a user asks of a sweep to its combinations, and the task of each."""
