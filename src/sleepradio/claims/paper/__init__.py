"""The claims themselves, one file for each algorithm or section of the paper.

Start with cd.py, on Algorithm 1. no_cd.py is on Algorithm 2, and phase.py on one of its phases.
shared.py has the experiments and measurements that several claims use.
"""
