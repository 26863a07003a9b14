import random

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.base.errors import warn

PATH = nx.path_graph(4)


async def draws_globally(node, channel):
    return random.random()


def test_a_warning_from_outside_the_package_points_at_its_own_line():
    with pytest.warns(sr.ClockWarning, match="late") as caught:
        warn("late", sr.ClockWarning)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("protocol", "options", "category"),
    [
        ("mis-cd", {"max_degree": 1}, sr.BoundWarning),
        (draws_globally, {}, sr.ReproducibilityWarning),
        ("mis-cd", {"inputs": lambda graph, rng: {0: random.random()}}, sr.ReproducibilityWarning),
    ],
)
def test_a_warning_through_solve_points_at_the_callers_file(protocol, options, category, scheduler):
    with pytest.warns(category) as caught:
        sr.solve(PATH, protocol, scheduler=scheduler, **options)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_warning_about_a_file_of_inputs_points_at_the_callers_file(tmp_path):
    (path := tmp_path / "inputs.csv").write_text("node,value\n0,1\n1,n/a\n")
    with pytest.warns(UserWarning, match="taken as text") as caught:
        sr.solve(PATH, "mis-cd", inputs=path)
    assert [warning.filename for warning in caught] == [__file__]
