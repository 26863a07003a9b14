"""How a trace is stored. Read schema.py, then events.py, masks.py and values.py."""
