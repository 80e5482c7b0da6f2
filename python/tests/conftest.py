import os
import random
from pathlib import Path

import pytest

import huffpack


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def command():
    root = Path(__file__).resolve().parents[2]
    return os.environ.get("HUFF") or root / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/huff"


@pytest.fixture(scope="session")
def content():
    """Rows, noise, and a far copy of both."""
    rng = random.Random(1)
    rows = b"".join(b"%d,%d,row\n" % (index, rng.randrange(10**6)) for index in range(300_000))
    return (rows + rng.randbytes(5 << 20)) * 2


@pytest.fixture(scope="session")
def archive(content):
    return huffpack.compress(content)
