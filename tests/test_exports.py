"""Programs rely on these names, so they may be added to, but never taken away."""

import ast
import doctest
import importlib
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import cloudpickle
import pytest

import sleepradio as sr

PACKAGE = Path(sr.__file__).parent
MANUAL = (Path(__file__).parents[1] / "docs/reference/api.md").read_text(encoding="utf-8")
PUBLIC = """
    Battery BoundWarning Channel Check Crash Energy ForwardingChannel Jammer LateStart Limits Loss
    MisCheck Node NodeResult OptionError PowerUse Progress ProtocolError Radio RadioError Result
    Signal SignalKind Slots Sweep TopologyError TopologyWarning Trace TraceError check_broadcast
    check_cluster check_mis emulate load_topology log2 open_sweep open_trace plot_run plot_topology
    protocols run subroutine sweep
    CsvInputs Identifiers Problem ProblemError Sink Solution Source declare solve
    Disk Estimate Links PropagationWarning ReproducibilityWarning Sinr mean proportion
    Hunt hunt plot_contacts
    Adversary ClockWarning Comparison FaultError Fit FrameWarning Group ModelWarning Outage Row
    Timeline plot_progress timeline
"""
PROTOCOLS = """
    Backoff Broadcast Cluster MisBudget MisCD MisCDNaive MisDavies MisLean MisNoCD MisNoCDBackoff
    MisNoCDNaive MisUnknownDegree ParameterError get names MisBeacon MisRollcall
"""


@pytest.mark.parametrize(
    ("module", "names"), [(sr, PUBLIC), (sr.protocols, PROTOCOLS)], ids=["", "protocols"]
)
def test_the_public_names_are_pinned_and_documented(module, names):
    assert sorted(module.__all__) == sorted(names.split())
    documented = re.findall(rf"^\.\. auto\w+:: {re.escape(module.__name__)}\.(\w+)$", MANUAL, re.M)
    assert sorted(documented) == sorted({*module.__all__} - {"protocols"})


def test_a_public_class_does_not_name_the_file_that_defines_it():
    """Mark it with ``@public``. Protocols keep their files, so that ``getsource`` can show them."""
    classes = [kind for name in sr.__all__ if isinstance(kind := getattr(sr, name), type)]
    assert [kind for kind in classes if kind.__module__ != "sleepradio"] == []
    assert sr.protocols.ParameterError.__module__ == "sleepradio.protocols"


def test_a_class_has_its_public_name_before_the_package_is_asked_for_it():
    code = "import sleepradio as sr; sr.load_topology('no such file')"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stderr.splitlines()[-1].startswith("sleepradio.TopologyError: ")


@pytest.mark.parametrize(
    "first", ["import sleepradio.hunt.findings", "from sleepradio import hunt"]
)
def test_hunt_is_the_function_whatever_was_imported_first(first):
    code = f"{first}; import sleepradio.hunt, sleepradio as sr; print(type(sr.hunt).__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "function\n"


def test_code_that_refers_to_the_package_can_be_sent_to_a_worker():
    assert cloudpickle.loads(cloudpickle.dumps(lambda: sr))() is sr


def test_the_package_knows_its_version():
    assert sr.__version__ == version("sleepradio")


def test_the_examples_in_docstrings_hold():
    """``doctest.testmod`` would skip a public class, whose ``__module__`` is not its file's."""
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    documentable = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef
    for file in PACKAGE.rglob("*.py"):
        if ">>> " not in (source := file.read_text(encoding="utf-8")):
            continue
        name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, documentable) and (text := ast.get_docstring(node)):
                names = vars(importlib.import_module(name))
                runner.run(parser.get_doctest(text, names, name, str(file), 0))
    assert runner.tries
    assert not runner.failures
