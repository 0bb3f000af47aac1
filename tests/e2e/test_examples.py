"""The installed library and .proto files, used from outside the checkout as the examples do."""

import os
import shutil
import subprocess
import sys

import pytest

from harness import BUILD_DIR, PATIENCE, SANITIZED, Server, write_edges

RING = [str(i) for i in range(3000)]


def output_of(*words, **options):
    result = subprocess.run(list(map(str, words)), capture_output=True, text=True,
                            timeout=5 * PATIENCE, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after the installation, to show that nothing in it holds a path."""
    folder = tmp_path_factory.mktemp("installed")
    output_of("cmake", "--install", BUILD_DIR, "--prefix", folder / "first",
              "--component", "development")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    path = write_edges(tmp_path_factory.mktemp("ring") / "ring.txt", zip(RING, RING[1:] + ["0"]))
    with Server("--graph", path) as server:
        yield server


def assert_lists_the_ring(output):
    heading, *members = output.splitlines()
    assert heading == "k = 1" and sorted(members) == sorted(RING)


def test_the_cpp_example_builds_with_find_package(prefix, ring, tmp_path):
    flags = "-fsanitize=address,undefined" if SANITIZED else ""
    output_of("cmake", "-G", "Ninja", "-S", prefix / "share/doc/tightknit/examples/cpp",
              "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_FLAGS={flags}")
    output_of("cmake", "--build", tmp_path)
    assert_lists_the_ring(output_of(tmp_path / "find_community", ring.address, "ring", "7", "8"))


def test_the_python_example_runs_on_the_installed_protos(prefix, ring, tmp_path):
    output_of("protoc", "-I", prefix / "include", "--python_out=.", "--grpc_python_out=.",
              "--plugin=protoc-gen-grpc_python=" + shutil.which("grpc_python_plugin"),
              *(prefix / "include/tightknit/v1").glob("*.proto"), cwd=tmp_path)
    example = prefix / "share/doc/tightknit/examples/python/find_community.py"
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "no_grpc_proxy": "127.0.0.1"}
    assert_lists_the_ring(output_of(sys.executable, example, ring.address, "ring", "7", "8",
                                    env=environment))
