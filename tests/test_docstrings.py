"""``help()`` and the API reference show only docstrings, so these must be complete.

tests/test_exports.py runs their examples.
"""

import inspect
import re

import attrs
import pytest

import sleepradio as sr
from sleepradio.hunting.result import Effort, FailedRun
from sleepradio.trace.format.events import Event, Tally
from sleepradio.trace.summary import NodeSummary

PUBLIC = {
    name: value
    for module in (sr, sr.protocols)
    for name in module.__all__
    if callable(value := getattr(module, name))
}
RETURNED = {kind.__name__: kind for kind in (Event, Tally, NodeSummary, Effort, FailedRun)}
ALL = PUBLIC | RETURNED


def is_error(value):
    return isinstance(value, type) and issubclass(value, BaseException)


def entries(value):
    """The names that its docstring lists. A class also has those of its bases."""
    owners = value.__mro__ if isinstance(value, type) else [value]
    text = "\n\n".join(inspect.getdoc(owner) or "" for owner in owners)
    sections = re.findall(r"^(?:Args|Attributes):\n((?: .*\n?)+)", text, re.M)
    return set(re.findall(r"^    (\w+): \S", "\n".join(sections), re.M))


def arguments(value):
    if attrs.has(value):
        names = [field.name for field in attrs.fields(value)]
    elif value is sr.SignalKind:
        names = value.__members__
    elif value is sr.Sweep or is_error(value):  # users do not make these
        names = []
    else:
        names = inspect.signature(value).parameters
    return {name for name in names if name != "self" and not name.startswith("_")}


def members(kind):
    """The public methods and properties that the package gives a class."""
    for name in dir(kind) if isinstance(kind, type) else ():
        member = getattr(kind, name)
        code = member.fget if isinstance(member, property) else member
        is_ours = inspect.isroutine(code) and "sleepradio" in str(getattr(code, "__module__", ""))
        if is_ours and not name.startswith("_"):
            yield name, member


def test_every_argument_and_field_is_listed_in_the_docstring():
    missing = {name: arguments(value) - entries(value) for name, value in ALL.items()}
    missing["emulate"] -= entries(sr.run)  # it refers to those
    assert {name: found for name, found in missing.items() if found} == {}


def test_every_method_and_property_is_described_with_its_arguments():
    incomplete = [
        f"{owner}.{name}"
        for owner, kind in ALL.items()
        for name, member in members(kind)
        if not inspect.getdoc(member) or (callable(member) and arguments(member) - entries(member))
    ]
    assert incomplete == []


def test_every_function_says_what_it_returns():
    functions = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)}
    assert [name for name, f in functions.items() if "\nReturns:\n" not in inspect.getdoc(f)] == []


def test_every_name_but_the_errors_and_warnings_has_an_example():
    texts = {name: inspect.getdoc(value) for name, value in PUBLIC.items() if not is_error(value)}
    assert [name for name, text in texts.items() if "\n\nExample:\n    >>> " not in text] == []


@pytest.mark.parametrize("section", ["Args", "Attributes"])
def test_a_name_counts_as_listed_only_if_it_has_an_entry(section):
    def function(seed, rounds): ...

    function.__doc__ = f"Run for some rounds.\n\n{section}:\n    seed: It decides the rounds.\n"
    assert arguments(function) - entries(function) == {"rounds"}
