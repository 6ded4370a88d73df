import os
import subprocess
import sys

import pytest

import litebed

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def sandbox(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LITEBED_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(litebed.parts, "declared", [])


def make_job(policy="lru", **changes):
    return {"clock": "virtual", "topology": {"generate": "line", "routers": 3}, "links": {"delay": "2ms"},
            "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5, "policy": policy}]}],
            "content": {"objects": 50, "popularity": {"zipf": 0.8}, "origins": 0},
            "requests": {"rate": 10, "warmup": 200, "count": 1000}, **changes}


@pytest.fixture(scope="session")
def job():
    """Makes a small job."""
    return make_job


@pytest.fixture
def python(tmp_path):
    """Runs another interpreter, and returns what it prints."""
    def run(*words, text=None):
        done = subprocess.run([sys.executable, *words], input=text, capture_output=True, text=True, timeout=100)
        assert done.returncode == 0, done.stderr
        return done.stdout
    return run
