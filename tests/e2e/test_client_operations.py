"""The command line around the queries: waiting, interrupting, administering and security."""

import os
import pty
import random
import signal
import socket
import subprocess

import pytest

from command_line import ask, command, run
from harness import PATIENCE, Server, clique, wait_for, write_edges

HARD_SEARCH = ["top", "--count", "100", "--min-size", "40"]


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    chance = random.Random(1)
    edges = [(a, b, round(chance.random(), 3)) for a, b in clique(range(200))]
    path = write_edges(tmp_path_factory.mktemp("hard") / "hard.txt", edges)
    with Server("--graph", path, "--indexes", "none", "--max-query-seconds", 1000,
                http=True) as server:
        yield server


def test_wait_shows_progress_until_the_graph_is_ready(start_server, tmp_path):
    os.mkfifo(tmp_path / "slow.txt")
    server = start_server("--graph", tmp_path / "slow.txt", wait=False)
    assert run(server, "health", status=4).stdout == "NOT_SERVING\n"
    assert "--wait" in run(server, "community", "a", status=4).stderr
    assert "not ready" in run(server, "health", "--wait", "--timeout", 0.5, status=6).stderr
    assert "loading" in run(server, "graphs").stdout

    screen, terminal = pty.openpty()
    with subprocess.Popen(command(server, "community", "a", "--wait"), stderr=terminal,
                          stdout=subprocess.PIPE, text=True) as client:
        os.close(terminal)
        try:
            bar = os.read(screen, 1000).decode()
        finally:
            (tmp_path / "slow.txt").write_text("a b\n")
        assert "a, b" in client.communicate(timeout=PATIENCE)[0] and client.returncode == 0
    os.close(screen)
    assert bar.startswith("\r[") and "slow: " in bar
    assert ask(server, "health") == {"status": "SERVING"}


def test_a_server_that_is_not_there():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = "127.0.0.1:%d" % closed.getsockname()[1]
        assert f"cannot reach a server at {address}" in run(address, "health", status=4).stderr
        run(address, "graphs", "--wait", "--timeout", "300ms", status=6)


def test_ctrl_c_cancels_the_work_on_the_server(hard):
    def searches():
        return hard.metric("tightknit_running_jobs", pool="search")

    with subprocess.Popen(command(hard, *HARD_SEARCH), stderr=subprocess.PIPE) as client:
        wait_for(searches, "the search to start")
        client.send_signal(signal.SIGINT)
        assert client.wait(PATIENCE) == 130
        assert client.stderr.read() == b"tightknit: interrupted\n"
    wait_for(lambda: searches() == 0, "the search to stop")


def test_a_deadline_fails_and_a_time_limit_answers(hard):
    run(hard, *HARD_SEARCH, "--timeout", "200ms", status=6)
    assert "Not proved to be the best" in run(hard, *HARD_SEARCH, "--time-limit", 0.2).stdout


def test_a_missing_index_has_its_own_status(hard):
    assert "--indexes" in run(hard, "community", "1", status=8).stderr


def test_load_and_drop_with_tokens(start_server, tmp_path):
    (tmp_path / "admin").write_text("# Made up for this test.\nadmin-token\n")
    (tmp_path / "query").write_text("query-token\n")
    (tmp_path / "main.csv").write_text("x,y,z\n0,a,b\n0,b,c\n0,a,c\n")
    write_edges(tmp_path / "contacts.txt", ["ab", "bc"])
    server = start_server("--admin-token-file", tmp_path / "admin", "--data-dir", tmp_path,
                          "--token-file", tmp_path / "query")
    load = ["load", "new=main.csv", "--physical", "contacts.txt", "--indexes", "core,truss",
            "--option", "source=y", "--option", "new:target=z"]
    admin = ["--token-file", tmp_path / "admin"]

    run(server, "health")
    assert "--token-file" in run(server, *load, status=5).stderr
    run(server, *load, status=5, TIGHTKNIT_TOKEN="query-token")
    run(server, "graphs", status=2, TIGHTKNIT_TOKEN="line\nbreak")
    info = ask(server, *load, *admin)["info"]
    assert (info["name"], info["edgeCount"], info["physicalEdgeCount"]) == ("new", "3", "2")
    assert [index["name"] for index in info["indexes"]] == ["core", "truss"]
    assert ask(server, "mct", "-g", "new", "--token-file", tmp_path / "query")["k"] == 3

    loaded = run(server, "load", "contacts.txt", *admin, TIGHTKNIT_GRAPH="new")
    assert "Graph contacts" in loaded.stdout and "%" in loaded.stderr
    assert run(server, "drop", "new", *admin).stdout == "Dropped new\n"
    run(server, "drop", "new", *admin, status=3)


def test_mutual_tls(start_server, tmp_path):
    for name in ("server", "client"):
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:prime256v1", "-nodes", "-subj", f"/CN={name}.test",
                        "-addext", f"subjectAltName=DNS:{name}.test", "-keyout", f"{name}.key",
                        "-out", f"{name}.pem"], cwd=tmp_path, check=True, capture_output=True)
    server = start_server("--tls-cert", tmp_path / "server.pem", "--tls-key",
                          tmp_path / "server.key", "--tls-client-ca", tmp_path / "client.pem")
    trust = ["--tls-ca", tmp_path / "server.pem"]
    name = ["--tls-server-name", "server.test"]
    identity = ["--tls-cert", tmp_path / "client.pem", "--tls-key", tmp_path / "client.key"]

    assert ask(server, "mct", "-g", "lab", *trust, *name, *identity)["k"] == 5
    for flags in ([], trust + name, trust + identity, name + identity):
        assert "--tls" in run(server, "graphs", *flags, status=4).stderr
    assert "its key" in run(server, "graphs", *identity[:2], status=2).stderr
