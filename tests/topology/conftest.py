import warnings

import pytest

from sleepradio.topology import TopologyError, TopologyWarning, load_topology


class Loader:
    """Saves some content as a file and loads it. ``note`` is the last load's warning, if any."""

    def __init__(self, folder):
        self.folder = folder
        self.note = ""

    def __call__(self, content, name="net.txt", **options):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TopologyWarning)
            graph = load_topology(path, **options)
        assert len(caught) <= 1
        self.note = str(caught[0].message).removeprefix(str(path)) if caught else ""
        return graph

    def edges(self, content, name="net.txt", **options):
        """The edges as text, such as ``1-2 2-3``, with any isolated nodes after them."""
        graph = self(content, name, **options)
        pairs = sorted("-".join(sorted(map(str, edge))) for edge in graph.edges)
        return " ".join(pairs + sorted(str(node) for node, degree in graph.degree if not degree))

    def error(self, content, name="net.txt", **options):
        with pytest.raises(TopologyError) as caught:
            self(content, name, **options)
        assert str(caught.value).startswith(str(self.folder / name))
        return str(caught.value).removeprefix(str(self.folder / name))


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    return Loader(tmp_path_factory.mktemp("topologies"))
