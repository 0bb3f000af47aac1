"""Fixtures for the end-to-end tests. TIGHTKNIT_BUILD_DIR names the build; the default is build/."""

import contextlib
import os
import random
from pathlib import Path

import pytest

os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
pytest.register_assert_rewrite("harness")

from harness import Server, clique, write_edges  # noqa: E402


@pytest.fixture
def start_server():
    """Takes the arguments of Server. Each is stopped, and checked, after the test."""
    with contextlib.ExitStack() as servers:
        yield lambda *flags, **options: servers.enter_context(Server(*flags, **options))


@pytest.fixture(scope="session")
def samples():
    """A server on the built-in samples, shared by all tests."""
    with Server() as server:
        yield server


@pytest.fixture(scope="session")
def data_dir():
    """The public data sets."""
    folder = os.environ.get("TIGHTKNIT_DATA")
    if not folder:
        pytest.skip("TIGHTKNIT_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def hard_graph(tmp_path_factory):
    """A graph on which HARD_SEARCH does not end."""
    chance = random.Random(1)
    edges = [(*pair, round(chance.random(), 3)) for pair in clique(range(300))
             if chance.random() < 0.5]
    return write_edges(tmp_path_factory.mktemp("hard") / "hard.txt", edges)
