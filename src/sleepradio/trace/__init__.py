"""Per-node traces: record a run, then query, explain, export and view it.

Start with format/schema.py, which defines the file. writer.py fills it, with header.py, extras.py
and batches.py. api.py is what users call: it reads through database.py, and hands each question
to summary.py, explain/, export/ or viewer/.
"""
