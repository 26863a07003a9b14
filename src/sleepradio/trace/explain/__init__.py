"""A trace in words. Read phrases.py, then why.py (one round) and story.py (one node)."""
