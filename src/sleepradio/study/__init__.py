"""Output checks, sweeps, the paper's claims, and plots."""
