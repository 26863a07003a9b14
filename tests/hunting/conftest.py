import shutil
from pathlib import Path

import pytest

import sleepradio as sr


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with nothing but ``planted.py``."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(Path(__file__).with_name("planted.py"), tmp_path)
    return tmp_path


@pytest.fixture
def quick():
    """``hunt`` in this process, on a small budget."""
    defaults = {"runs": 200, "max_nodes": 8, "jobs": 0, "progress": False}
    return lambda protocol, **options: sr.hunt(protocol, **(defaults | options))
