"""Reads tables as people save them: of edges, positions, links, matrices and adjacency lists.

Start with `guess_kind.read_table`, which lists the guesses that fit a table and picks one, warns
or refuses. It works on a `table.Table`, whose rows come from `split` and headings from `header`.
`guess_columns`, `column_names` and `first_column` tell which column is which. Then `edges`,
`positions`, `links` (with `link_quality`), `matrix` or `adjacency` adds the rows to the graph.

The thresholds are rules of thumb, and a comment says what each one tells apart. Do not add
guesses: where a table is in doubt, ask for ``--columns``.
"""
