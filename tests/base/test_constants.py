import math
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from sleepradio.base.constants import EARTH_RADIUS, FOREVER, SLACK


def test_forever_is_the_last_round_that_numpy_and_sqlite_hold():
    assert np.iinfo(np.int64).max == FOREVER
    with closing(sqlite3.connect(":memory:")) as database:
        assert database.execute("SELECT ?", [FOREVER]).fetchone() == (FOREVER,)


def test_the_slack_covers_rounding_but_no_real_gap():
    assert 0.3 < math.dist([0.1], [0.4]) <= 0.3 * SLACK < 0.300001


def test_the_earths_radius_is_the_mean_of_the_three_half_axes_of_wgs_84():
    assert pytest.approx((2 * 6_378_137 + 6_356_752.3) / 3, abs=0.05) == EARTH_RADIUS
