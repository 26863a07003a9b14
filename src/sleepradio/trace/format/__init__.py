"""How a trace stores values, masks, events and links."""
