"""Many runs on local processes or a Dask cluster: what sweeps, hunts and claims share.

Start with ``task``, the work that is repeated for many seeds. ``dispatch`` hands batches of seeds
to a ``pool`` (see ``local_pools`` and ``dask_pool``), commits their runs to the ``store``, and
reports the ``progress``. ``usercode`` identifies, copies and isolates the code of users.
"""
