"""What the air does between a sender and a listener.

Read rule.py, which is the seam, and graph.py, which is the default. links.py and disk.py each make
a table of links for link_rule.py. sinr.py has its arithmetic in sinr_rule.py, and its bounds in
sinr_grid.py. concurrent.py joins equal messages, under any of them.
"""
