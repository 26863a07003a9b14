"""A digest of what each node did in a run, by which an audit compares two runs.

It is the same in every process, whatever the order of a set or the address of an object.
"""

import marshal
import re
from hashlib import sha256
from typing import Any

from ...base.text import safe_repr
from ...emulator.network import label_texts
from ...emulator.node_result import NodeResult
from ...emulator.result import Result

_PREFIX = "2:"  # stores of version 2 have digests of another kind, with no prefix
_SIMPLE = frozenset({type(None), bool, int, float})
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
# A quoted string, a word, or one other character. The quote in "can't" opens no string.
_TOKEN = re.compile(r"""(?<!\w)b?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|\w+|.""", re.DOTALL)
_CLOSING = {"{": "}", "(": ")", "[": "]"}


def result_digest(result: Result) -> str:
    nodes = zip(label_texts(result.nodes), result.nodes.values(), strict=True)
    return _digest(sorted((text, *_facts(node, result.reported)) for text, node in nodes))


def _facts(node: NodeResult, reported: bool) -> tuple[object, ...]:
    """Without reports and outages, the history says nothing new."""
    facts = _stable(node.output), node.transmits, node.listens, node.decided_at, node.finished_at
    if reported or node.outages or node.died_of == "outage":
        return *facts, [(round, _stable(value)) for round, value in node.history]
    return facts


def error_digest(message: str) -> str:
    return _digest(_stable(message))


def are_comparable(one: str | None, other: str | None) -> bool:
    return all(digest is not None and digest.startswith(_PREFIX) for digest in (one, other))


def _digest(value: Any) -> str:
    # Later versions of marshal depend on reference counts.
    return _PREFIX + sha256(marshal.dumps(value, 2)).hexdigest()[:16]


def _stable(value: object) -> object:
    """It goes by way of text, which reaches the sets in messages and in any object's repr."""
    if type(value) in _SIMPLE:
        return value
    is_text = type(value) is str
    return is_text, _sort_braces(_ADDRESS.sub("", str(value) if is_text else safe_repr(value)))


def _sort_braces(text: str) -> str:
    """The text with the items between each pair of braces in order."""
    if "{" not in text:
        return text
    # Each open bracket, with the items after it so far, each as a list of pieces.
    opened: list[tuple[str, list[list[str]]]] = [("", [[]])]

    def close(ending: str) -> None:
        bracket, items = opened.pop()
        texts = ["".join(item) for item in items]
        if ending == "}":
            texts = sorted(item.removeprefix(" ") for item in texts)
        opened[-1][1][-1].append(bracket + ",".join(texts) + ending)

    for token in _TOKEN.findall(text):
        bracket, items = opened[-1]
        if token in _CLOSING:
            opened.append((token, [[]]))
        elif token == _CLOSING.get(bracket):
            close(token)
        elif token == "," and bracket:
            items.append([])
        elif "{" in token:  # a string that may show a set
            items[-1].append(token[0] + _sort_braces(token[1:-1]) + token[-1])
        else:
            items[-1].append(token)
    while len(opened) > 1:
        close("")
    return "".join(opened[0][1][0])
