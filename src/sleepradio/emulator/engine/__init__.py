"""The medium: the clock, the air, and what listeners hear."""
