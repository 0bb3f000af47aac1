"""--cache-dir and --build-only."""

import pytest

from harness import Server, clique, run_server, write_edges


@pytest.fixture
def graph(tmp_path):
    return write_edges(tmp_path / "g.txt", [(*pair, 0.5) for pair in clique("abcde")])


@pytest.fixture
def snapshot(tmp_path, graph):
    assert run_server("--graph", graph, "--cache-dir", tmp_path / "cache",
                      "--build-only").returncode == 0
    return tmp_path / "cache/g.tksnap"


def visit(*flags, **options):
    """Whether a server started from a snapshot, an answer of its, and its log."""
    with Server(*flags, **options) as server:
        answer = server.FindConnectedTrusses(k=3, view={"include_edges": True})
        return server.GetGraph().info.from_snapshot, answer, server.log()


def test_a_start_from_the_cache_or_the_file_gives_the_same_answers(graph, snapshot):
    answer = visit("--graph", graph)[1]
    assert visit("--graph", graph, "--cache-dir", snapshot.parent)[:2] == (True, answer)
    graph.unlink()
    assert visit("--graph", snapshot)[:2] == (True, answer)
    assert "first edges" in run_server("--graph", snapshot, "--check").stdout
    assert "no reading options" in run_server("--graph", snapshot, "--option", "g:header=no").stderr


def test_a_given_snapshot_gets_just_the_indexes_asked_for(start_server, tmp_path, graph):
    run_server("--graph", graph, "--cache-dir", tmp_path, "--build-only", "--indexes", "core,truss")
    server = start_server("--graph", tmp_path / "g.tksnap", "--indexes", "neighborhood-core,truss")
    assert [(index.name, index.max_k) for index in server.GetGraph().info.indexes] == [
        ("neighborhood-core", 4), ("truss", 5)]


def test_a_changed_source_or_option_rebuilds(graph, snapshot):
    flags = ["--graph", graph, "--cache-dir", snapshot.parent]
    graph.write_text(graph.read_text().replace("0.5", "0.7"))
    from_snapshot, answer, _ = visit(*flags)
    assert not from_snapshot and answer.subgraphs[0].edges[0].probability == 0.7
    assert not visit(*flags, "--option", "g:probability=none")[0]


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: b"",
                                    lambda data: data.replace(b"abcde", b"abcdf")])
def test_a_damaged_snapshot_is_never_served(graph, snapshot, damage):
    snapshot.write_bytes(damage(snapshot.read_bytes()))
    assert run_server("--graph", snapshot).returncode == 1
    from_snapshot, answer, log = visit("--graph", graph, "--cache-dir", snapshot.parent)
    assert not from_snapshot and sorted(answer.subgraphs[0].vertices) == list("abcde")
    assert "unusable; rebuilding" in log
    assert run_server("--graph", snapshot, "--check").returncode == 0


def test_a_cache_that_cannot_be_written_does_not_stop_serving(tmp_path, graph):
    assert "serving without a snapshot" in visit("--graph", graph, "--cache-dir", graph / "x")[2]
    assert run_server("--graph", graph, "--cache-dir", graph / "x", "--build-only").returncode == 1
    write_edges(graph, clique(range(100)))
    full_disk = ["prlimit", "--fsize=10000"]
    log = visit("--graph", graph, "--cache-dir", tmp_path / "cache", prefix=full_disk)[2]
    assert "serving without a snapshot" in log and not list((tmp_path / "cache").iterdir())


def test_a_graphs_name_cannot_lead_out_of_the_cache(tmp_path, graph):
    (tmp_path / "config").write_text('cache_dir: "cache" graphs { name: "../up" path: "g.txt" }')
    run_server("--config", tmp_path / "config", "--build-only")
    assert [path.parent.name for path in tmp_path.rglob("*.tksnap")] == ["cache"]


def test_a_kill_during_the_write_is_followed_by_a_good_start(tmp_path):
    graph = write_edges(tmp_path / "g.txt", ((f"{i:0400}", f"{i + 1:0400}") for i in range(30_000)))
    (cache := tmp_path / "cache").mkdir()
    flags = ["--graph", graph, "--cache-dir", cache, "--indexes", "core"]
    # The write is brief, so a kill may come too late.
    for _ in range(20):
        with Server(*flags, wait=False) as server:
            while not any(cache.iterdir()) and server.process.poll() is None:
                pass
            server.kill()
        if not (cache / "g.tksnap").exists():
            break
        (cache / "g.tksnap").unlink()
    assert any(cache.iterdir())
    for from_snapshot in (False, True):
        with Server(*flags) as server:
            info = server.GetGraph().info
            assert (info.from_snapshot, info.edge_count) == (from_snapshot, 30_000)
    assert [path.name for path in cache.iterdir()] == ["g.tksnap"]
