from functools import partial
from pathlib import Path

import networkx as nx
import pytest

import sleepradio as sr

FAMILIES = """
import networkx as nx

CALLS = []

def sparse(n, rng):
    return nx.gnp_random_graph(n, 0.3, seed=rng)

def growing(n, rng):
    CALLS.append(n)
    return nx.path_graph(n + len(CALLS))

def careless(n, rng):
    return nx.gnp_random_graph(n, 0.5)
"""


@pytest.fixture(autouse=True)
def families(write):
    write("lab_own.py", FAMILIES)


def lattice(n, rng, width=2):
    return nx.grid_2d_graph(width, n // width)


async def listens_to_n(node, channel):
    for _ in range(node.n):
        await channel.listen()


def test_each_row_of_a_family_has_its_seeds_graph_and_a_command(quick, repeated):
    swept = quick(topologies="lab_own.py:sparse", sizes=[6, 12])
    assert len({row.edges for row in swept}) > 2
    for row in swept:
        assert row.edges == sr.load_topology(row.topology, seed=row.seed).number_of_edges()
        assert repeated(row)["energy"]["max"] == row.energy_max


def test_a_function_from_a_module_is_repeated_by_its_file(quick, repeated):
    from lab_own import sparse

    row = next(iter(quick(topologies=partial(sparse, n=9))))
    assert (row.topology, repeated(row)["energy"]["max"]) == ("sparse:n=9", row.energy_max)
    assert next(iter(quick(topologies=lambda n, rng: sparse(n, rng), sizes=[4]))).command is None


def test_families_mix_with_generators_and_list_their_sizes(quick):
    swept = quick(topologies="cycle:n=4,lab_own.py:sparse:n=4,5,path:n=3", seeds=1)
    names = ["cycle:n=4", "lab_own.py:sparse:n=4", "lab_own.py:sparse:n=5", "path:n=3"]
    assert [group.topology for group in swept.summary()] == names


def test_a_family_is_one_series_for_a_fit(quick):
    families = [lattice, partial(lattice, width=4)]
    swept = quick(listens_to_n, families, sizes=[4, 8, 16], n="exact")
    fits = swept.fit("energy_max", of="n")
    assert [fit.groups[0].family for fit in fits] == ["lattice", "lattice(width=4)"]
    assert [fit.power.value for fit in fits] == pytest.approx([1, 1])


def test_a_varying_number_of_nodes_counts_by_its_mean(quick):
    swept = quick(topologies=lambda n, rng: nx.path_graph(rng.randint(1, n)), sizes=[30], seeds=5)
    counts, [group] = [row.nodes for row in swept], swept.summary()
    assert group.nodes == round(sum(counts) / 5) != counts[-1]
    assert any("number of nodes varies" in note for note in group.notes)


def test_stored_runs_are_reused_until_the_family_is_edited(quick, write):
    sweep = partial(quick, topologies="lab_own.py:sparse:n=8")
    before = [row.edges for row in sweep()]
    assert sweep().executed == 0
    write("lab_own.py", FAMILIES.replace("0.3", "1.0"))
    assert [row.edges for row in sweep(topologies="./lab_own.py:sparse:n=8")] == [28, 28] != before
    assert len(sr.open_sweep("runs.sqlite").summary()) == 1


def test_no_run_sees_what_the_family_did_in_another(quick):
    with pytest.warns(UserWarning, match="family.*CALLS"):
        swept = quick(topologies="lab_own.py:growing:n=3", seeds=3)
    assert [row.nodes for row in swept] == [4, 4, 4]


def test_a_familys_global_draws_get_one_warning(quick):
    with pytest.warns(sr.ReproducibilityWarning, match="family.*global generator") as caught:
        quick(topologies="lab_own.py:careless", sizes=[4, 5])
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("family", "sizes", "words"),
    [
        (lambda n, rng: nx.DiGraph(), [4], "n=4: the family returned a directed graph"),
        (lambda n, rng: 1 / 0, [4], "ZeroDivisionError"),
        (lattice, [], "needs a size"),
        ("lab_own.py:sparse", [], "needs a number of nodes"),
    ],
)
def test_a_bad_family_is_an_error_and_no_failed_run(quick, family, sizes, words):
    with pytest.raises(sr.TopologyError, match=words):
        quick(topologies=family, sizes=sizes)


@pytest.mark.slow
def test_dask_workers_need_no_copy_of_the_familys_file(quick, tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    file = tmp_path_factory.mktemp("elsewhere") / "lab_far.py"
    Path(file).write_text(FAMILIES)
    options = {"topologies": f"{file}:sparse", "sizes": [6, 9], "store": None}
    cluster = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    cluster["worker_dashboard_address"] = "127.0.0.1:0"
    with distributed.LocalCluster(**cluster) as local, distributed.Client(local) as client:
        far = [row.edges for row in quick(**options, jobs=None, dask=client)]
    assert far == [row.edges for row in quick(**options)]
