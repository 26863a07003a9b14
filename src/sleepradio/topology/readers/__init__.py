"""Readers of file formats. Each takes the file's text and fills a ``Draft``."""
