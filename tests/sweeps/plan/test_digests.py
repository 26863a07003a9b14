import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.sweeps.audit import is_same_run
from sleepradio.sweeps.plan.digests import result_digest


class Shown:
    def __init__(self, text):
        self.text = text

    def __repr__(self):
        return self.text


def digest(output):
    async def protocol(node, channel):
        return output

    return result_digest(sr.run(nx.empty_graph(1), protocol, scheduler="direct"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("12", "21"),
        ((0, 1), (1, 0)),
        ({"a": 1, "b": 2}, {"a": 2, "b": 1}),
        ({(0, 1), (2, 3)}, {(0, 3), (2, 1)}),
        ({"a, b"}, {"b, a"}),
        ([{1}, {2}], [{2}, {1}]),
        ("(1,)", (1,)),
    ],
)
def test_different_outputs_have_different_digests(one, other):
    assert digest(one) != digest(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({0, 8}, {8, 0}),
        ({"a": {0, 8}, "b": 2}, {"b": 2, "a": {8, 0}}),
        (
            Shown("View({'(', \"it's\", b'}', (1, 2)})"),
            Shown("View({(1, 2), b'}', \"it's\", '('})"),
        ),
        ("can't pick from {'a', 'b'}, so won't", "can't pick from {'b', 'a'}, so won't"),
        (["{0, 8}"], ["{8, 0}"]),
        ([object()], [object()]),
    ],
)
def test_the_order_of_a_set_and_an_address_make_no_difference(one, other):
    assert repr(one) != repr(other)
    assert digest(one) == digest(other)


def test_a_digest_of_the_old_kind_raises_no_alarm():
    new = {"rounds": 3, "digest": digest("12")}
    assert is_same_run(new | {"digest": "0123456789abcdef"}, new, outputs=True)
    assert not is_same_run(new | {"digest": digest("21")}, new, outputs=True)


@pytest.mark.filterwarnings("ignore:.*changes `turns`")
def test_the_audit_sees_outputs_that_swap_places(quick):
    turns = []

    async def protocol(node, channel):
        turns.append(None)
        return (0, 1) if len(turns) == 1 else (1, 0)

    with pytest.warns(sr.ReproducibilityWarning, match="failed its audit"):
        quick(protocol, seeds=1)
