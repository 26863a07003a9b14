import json
import re
import warnings

import pytest

import sleepradio as sr
from sleepradio.protocols import MisCD


def options_of(entry):
    pairs = (option.removeprefix("--").split("=") for option in entry["options"])
    words = ("columns", "motion", "presence")
    return {key.replace("-", "_"): text if key in words else float(text) for key, text in pairs}


def has_counts(graph, entry):
    degree = max(degree for _, degree in graph.degree)
    wanted = entry["nodes"], entry["edges"], entry.get("max_degree", degree)
    return (len(graph), graph.size(), degree) == wanted


@pytest.mark.filterwarnings("ignore::sleepradio.topology.TopologyWarning")
def test_real_files_give_the_counts_of_their_manifest_and_a_valid_mis(corpus):
    entries = json.loads((corpus / "manifest.json").read_text())
    assert len(entries) >= 17
    for entry in entries:
        graph = sr.load_topology(corpus / entry["name"], **options_of(entry))
        assert has_counts(graph, entry), entry["name"]
        result = sr.run(graph, MisCD(), scheduler="direct")
        assert sr.check_mis(graph, result).valid, entry["name"]


def check_case(path, entry):
    """The file gives the entry's graph, or a warning or an error that names the doubt."""
    graph = None
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            graph = sr.load_topology(path, **options_of(entry))
        said = " ".join(str(warning.message) for warning in caught)
    except sr.TopologyError as error:
        said = str(error)
    said = said.removeprefix(str(path))
    if entry["want"] == "warning or refusal":
        assert entry["mentions"] in said
    elif graph is None:
        assert entry["want"] == "counts or refusal", said
        assert re.search("--columns|--format|write a row", said)
    else:
        assert has_counts(graph, entry)
    if wanted := entry.get("link"):
        link = graph.graph["links"].edges[wanted["ends"]]
        if "up" in wanted:
            assert [[rounds.start, rounds.stop] for rounds in link["up"]] == wanted["up"]
        else:
            assert link["pdr"] == pytest.approx(wanted["pdr"])


def failed_cases(folder, at_least):
    entries = json.loads((folder / "manifest.json").read_text())
    assert len(entries) >= at_least
    failed = []
    for entry in entries:
        path = folder / entry["name"]
        try:
            check_case(path, entry)
        except Exception as error:  # so that one run lists them all
            failed.append(f"{path.name} {' '.join(entry['options'])}: {error!r:.300}")
    return "\n".join(failed)


@pytest.mark.parametrize(("folder", "cases"), [("more", 43), ("third", 37)])
def test_doubtful_files_give_the_right_graph_or_name_the_doubt(corpus, folder, cases):
    if failed := failed_cases(corpus / folder, cases):
        pytest.fail(failed, pytrace=False)
