import pytest

import sleepradio as sr


def _measure(graph, result):
    return {"value": result.nodes[0].output}


@pytest.fixture
def giving():
    """Makes a protocol whose metric ``value`` is ``formula(n, luck)``. A seed has one luck."""

    def make(formula, check=lambda graph, result: True):
        @sr.declare(problem=sr.Problem(check=check, metrics=_measure))
        async def protocol(node, channel):
            return formula(node.n, node.rng.random())

        return protocol

    return make
