"""Many runs on local processes or a Dask cluster: what sweeps, hunts and claims share."""
