"""Many runs, on local processes or a Dask cluster, kept in a store that lets them resume.

Start with ``api``. It has ``plan`` turn the axes into ``combinations`` and their tasks, and
``resuming`` decide which stored runs still hold. The package ``workers`` does the rest of the runs,
and those of the ``audit``. ``results`` reads them back, with ``run_warnings``, for ``report``
and ``analysis``.
"""

from ..workers.progress import SweepProgress
from .analysis.comparisons import Comparison
from .analysis.fits import Fit
from .api import sweep
from .report.rows import Group, Row
from .results import Sweep, open_sweep

__all__ = ["Comparison", "Fit", "Group", "Row", "Sweep", "SweepProgress", "open_sweep", "sweep"]
