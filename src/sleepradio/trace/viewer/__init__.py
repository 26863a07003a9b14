"""The page that shows a trace, and its scripts."""
