"""Stored runs are reused for as long as the results version stays, so it must follow the numbers.

results_version.json holds the start of each fingerprint as it was when the version was last
raised. `python tests/sweeps/test_results_version.py` adds new cases to it, or renews it after a
raise.
"""

import json
from pathlib import Path

from sleepradio.workers.task import RESULTS_VERSION

PINNED = Path(__file__).with_name("results_version.json")
FINGERPRINTS = Path(__file__).parents[1] / "fingerprints.json"


def read():
    digests = json.loads(FINGERPRINTS.read_text(encoding="utf-8"))
    return json.loads(PINNED.read_text(encoding="utf-8")), {k: x[:8] for k, x in digests.items()}


def test_a_changed_fingerprint_needs_a_new_results_version():
    pinned, now = read()
    assert pinned["version"] == RESULTS_VERSION, "run this file, to pin the new version"
    changed = [case for case, digest in pinned["cases"].items() if now.get(case) != digest]
    assert not changed, "stored runs are stale: raise RESULTS_VERSION, and then run this file"


if __name__ == "__main__":
    pinned, now = read()
    cases = now | pinned["cases"] if pinned["version"] >= RESULTS_VERSION else now
    text = json.dumps(
        {"version": max(RESULTS_VERSION, pinned["version"]), "cases": cases}, indent=0
    )
    PINNED.write_text(text + "\n", encoding="utf-8")
