"""The paper's algorithms, its baselines, and the strategies for its lower bound.

Start with ``mis_cd`` (Algorithm 1), which ``mis_baselines`` runs over slower channels. Then read
``mis_no_cd`` (Algorithm 2) and its parts: ``competition``, ``mis_davies`` and ``energy_cap``.
``mis_unknown_degree`` repeats it for guesses of Δ, and ``budget`` stands alone.
docs/evidence/paper.md says where the code departs from the paper.
"""
