"""Per-node traces: record a run, then query, explain, export and view it."""
