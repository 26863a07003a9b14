"""Readers of file formats. Each takes the file's text and fills a ``GraphBuilder``.

Start with gml.py, a short one, and then attributed_nodes.py, which most of them share.
"""
