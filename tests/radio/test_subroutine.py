import networkx as nx
import pytest

import sleepradio as sr


@pytest.mark.parametrize("name", [n for n in sr.protocols.names() if n.startswith("mis-")])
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
