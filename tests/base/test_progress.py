import io
import sys

import pytest

from sleepradio.base.progress import progress_bar


@pytest.mark.parametrize(
    ("is_terminal", "quiet_seconds", "shows"),
    [(True, 0, True), (True, 60, False), (False, 0, False)],
)
def test_a_bar_shows_only_on_a_terminal_and_after_its_quiet_time(
    is_terminal, quiet_seconds, shows, monkeypatch
):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar(quiet_seconds=quiet_seconds) as update:
        update(1, 4, "[red]\a")
    assert r"[red]\x07" in stream.getvalue() if shows else not stream.getvalue()
