import json

import pytest

import sleepradio as sr
from sleepradio.protocols import MisCD


@pytest.mark.filterwarnings("ignore::sleepradio.topology.TopologyWarning")
def test_real_files_give_the_counts_of_their_manifest_and_a_valid_mis(corpus):
    entries = json.loads((corpus / "manifest.json").read_text())
    assert len(entries) >= 17
    for entry in entries:
        pairs = (option.removeprefix("--").split("=") for option in entry["options"])
        options = {key: float(value) for key, value in pairs}
        graph = sr.load_topology(corpus / entry["name"], **options)
        counts = len(graph), graph.size(), max(degree for _, degree in graph.degree)
        assert counts == (entry["nodes"], entry["edges"], entry["max_degree"]), entry["name"]
        result = sr.run(graph, MisCD(), scheduler="direct")
        assert sr.check_mis(graph, result).valid, entry["name"]
