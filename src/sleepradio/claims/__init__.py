"""The paper's claims, each measured by emulation and given a verdict.

Start with claim.py, which says what a claim is, and then read one of those in paper/.
catalogue.py lists them, scales.py sizes their experiments, and probes.py measures inside a run.
findings.py has the runs done, verdicts.py judges them, and report.py and plots.py present them.
"""
