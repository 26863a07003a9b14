import networkx as nx
import pytest

import sleepradio as sr


@pytest.mark.parametrize(
    "name", [n for n in sr.protocols.names() if n.startswith("mis-") and n != "mis-beacon"]
)
def test_nodes_leave_a_subroutine_in_step_and_still_free_to_decide(name):
    mis = sr.protocols.get(name, "tight")
    graph = nx.cycle_graph(9)

    async def protocol(node, channel):
        await channel.sleep(11)
        return ("elected", await sr.subroutine(mis, node, channel))

    result = sr.run(graph, protocol, model=mis.model)
    alone = sr.run(graph, mis)
    for label, node in result.nodes.items():
        assert node.output == ("elected", alone.nodes[label].output)
        assert node.decided_at == 11 + mis.duration(64, 2)


async def naps(node, channel):
    await channel.listen()
    await channel.sleep_until(5)
    return (node.round, node.awake, node.max_degree)


def run_inside(**options):
    async def protocol(node, channel):
        await channel.window(100, transmit=[0])
        return await sr.subroutine(naps, node, channel, **options)

    return sr.run(nx.empty_graph(1), protocol).nodes[0]


def test_a_subroutine_has_its_own_clock_energy_and_degree_bound():
    node = run_inside(rounds=8, max_degree=30)
    assert (node.output, node.finished_at) == ((5, 1, 30), 108)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({}, "needs a fixed length"), ({"rounds": 4}, "took 5 rounds, but was given 4")],
)
def test_a_subroutine_that_could_fall_out_of_step_is_an_error(options, cause):
    with pytest.raises(sr.ProtocolError, match=cause):
        run_inside(**options)


@sr.declare(duplex=True)
async def hears_while_sending(node, channel):
    return bool(await channel.transmit())


hears_while_sending.duration = lambda n, max_degree: 1


def calling(inner):
    async def outer(node, channel):
        return await sr.subroutine(inner, node, sr.ForwardingChannel(channel))

    return outer


@pytest.mark.parametrize(
    ("inner", "model", "needs"),
    [(hears_while_sending, "cd", "duplex=True"), (sr.protocols.MisCD(), "no-cd", "model='cd'")],
)
def test_a_subroutine_that_needs_another_radio_warns_once(inner, model, needs, scheduler):
    with pytest.warns(sr.ModelWarning, match=needs) as caught:
        result = sr.run(nx.path_graph(3), calling(inner), model=model, scheduler=scheduler)
    (warning,), (note,) = caught, result.notes
    assert (warning.filename, note.split()[:2]) == (__file__, ["the", "subroutine"])


def test_a_subroutine_that_has_its_radio_gets_no_note():
    result = sr.run(nx.path_graph(2), calling(hears_while_sending), duplex=True)
    assert (result.notes, result.nodes[0].output) == ((), True)


def test_collision_detection_that_a_subroutine_does_not_need_is_only_a_note():
    (note,) = sr.run(nx.path_graph(2), calling(sr.protocols.MisLean())).notes
    assert note == "the subroutine mis-lean is written for the no-cd model, but runs under cd"


def test_cluster_takes_concurrent_transmissions_from_its_mis():
    @sr.declare(concurrent=True)
    async def joins(node, channel):
        return True

    joins.duration = lambda n, max_degree: 0
    assert sr.solve(nx.empty_graph(1), sr.protocols.Cluster(mis=joins)).result.concurrent


def test_cluster_takes_the_radio_of_its_mis():
    cluster, graph = sr.protocols.Cluster(mis=hears_while_sending), nx.path_graph(2)
    assert sr.solve(graph, cluster).result.duplex
    (note,) = sr.solve(graph, cluster, duplex=False).notes
    assert note == "cluster is written for a duplex radio, but runs without one"
