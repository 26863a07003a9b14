"""What follows from rows of measured links: a PDR from an RSSI, a replay, and what has no rows."""
