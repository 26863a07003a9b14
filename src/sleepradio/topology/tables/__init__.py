"""Tables as people save them: of edges, positions, links, matrices and lists."""
