"""Programs rely on these names, so they may be added to, but never taken away."""

import doctest
import importlib
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import cloudpickle
import pytest

import sleepradio as sr

PACKAGE = Path(sr.__file__).parent
PUBLIC = """
    Battery BoundWarning Channel Check Crash Energy ForwardingChannel Jammer LateStart Limits Loss
    MisCheck Node NodeResult OptionError PowerUse Progress ProtocolError Radio RadioError Result
    Signal SignalKind Slots Sweep TopologyError TopologyWarning Trace TraceError check_broadcast
    check_cluster check_mis emulate load_topology log2 open_sweep open_trace plot_run plot_topology
    protocols run subroutine sweep
    CsvInputs Identifiers Problem ProblemError Sink Solution Source declare solve
    Disk Estimate Links PropagationWarning ReproducibilityWarning Sinr mean proportion
    Hunt hunt plot_contacts
    ClockWarning ModelWarning
"""
PROTOCOLS = """
    Backoff Broadcast Cluster MisBudget MisCD MisCDNaive MisDavies MisLean MisNoCD MisNoCDBackoff
    MisNoCDNaive MisUnknownDegree ParameterError get names
"""


@pytest.mark.parametrize(
    ("module", "names"), [(sr, PUBLIC), (sr.protocols, PROTOCOLS)], ids=["", "protocols"]
)
def test_the_public_names_are_pinned_and_documented(module, names):
    assert sorted(module.__all__) == sorted(names.split())
    manual = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")
    for name in module.__all__:
        assert getattr(module, name).__doc__, name
        assert name in manual


@pytest.mark.parametrize("first", ["import sleepradio.hunt.trial", "from sleepradio import hunt"])
def test_hunt_is_the_function_whatever_was_imported_first(first):
    code = f"{first}; import sleepradio.hunt, sleepradio as sr; print(type(sr.hunt).__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "function\n"


def test_code_that_refers_to_the_package_can_be_sent_to_a_worker():
    assert cloudpickle.loads(cloudpickle.dumps(lambda: sr))() is sr


def test_the_package_knows_its_version():
    assert sr.__version__ == version("sleepradio")


def test_the_examples_in_docstrings_hold():
    files = [file for file in PACKAGE.rglob("*.py") if ">>> " in file.read_text(encoding="utf-8")]
    assert files
    for file in files:
        parts = file.relative_to(PACKAGE.parent).with_suffix("").parts
        assert doctest.testmod(importlib.import_module(".".join(parts))).failed == 0
