"""Networks that move. Movement and contacts become the rounds in which each link is ``up``.

Start with up_rounds.py, where all formats end. detect.py picks a reader. Contacts need only
contacts.py, while waypoints go through movement.py, legs.py and crossings.py. tracks.py makes
waypoints of rows of positions, and sphere.py takes them from degrees to metres.
"""
