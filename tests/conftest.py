import gc
import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

# Hundreds of child processes import the package, and each would have to compile it anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin in each of them

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk all the libraries and test items again


@pytest.fixture(autouse=True)
def own_import_path(monkeypatch):
    """Loading a user's file adds its folder to the path, where later tests would find it."""
    monkeypatch.setattr(sys, "path", [*sys.path])


@pytest.fixture(scope="session")
def corpus():
    """The folder of real topology files, which the project does not ship."""
    folder = os.environ.get("SLEEPRADIO_CORPUS")
    if not folder:
        pytest.skip("set SLEEPRADIO_CORPUS to the folder of real topology files")
    return Path(folder)


@pytest.fixture(params=["trio", "direct"])
def scheduler(request):
    return request.param
