"""sleepradio."""
