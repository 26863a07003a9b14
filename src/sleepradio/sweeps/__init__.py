"""Many runs, on local processes or a Dask cluster, kept in a store that lets them resume.

From asking to reading: ``sweeping`` has ``planning`` turn the axes into cells and tasks.
``dispatch`` hands the tasks to a pool, where ``measure`` does each run on a new copy, and commits
the outcomes to the ``store``. ``results`` reads them back as rows, groups, tables and plots.
"""

from ..workers.progress import SweepProgress
from .api import sweep
from .report.rows import Group, Row
from .results import Sweep, open_sweep

__all__ = ["Group", "Row", "Sweep", "SweepProgress", "open_sweep", "sweep"]
