"""The medium, the schedulers that drive nodes against it, faults, and results."""
