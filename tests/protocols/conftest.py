import pytest

import sleepradio as sr
from sleepradio.emulator.recorder import Recorder


class Log(Recorder):
    """The notes of a run as (node, round, text, fields), and its windows as (node, start, ...)."""

    def __init__(self):
        self.notes, self.windows = [], []

    def noted(self, *note):
        self.notes.append(note)

    def window(self, node, start, length, sent, listened, *_):
        self.windows.append((node, start, length, sent, listened))

    def nodes_with(self, text):
        return {node for node, _, noted, _ in self.notes if noted == text}


@pytest.fixture
def logged():
    def run(graph, protocol, **options):
        log = Log()
        return sr.run(graph, protocol, scheduler="direct", trace=log, **options), log

    return run
