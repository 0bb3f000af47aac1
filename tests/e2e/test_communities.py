"""Community search, views, paging and the error table."""

import pytest

from harness import Client, Code, Server, clique, fails, write_edges
from stubs import pb

MODELS = [pb.MODEL_NEIGHBORHOOD_CORE, pb.MODEL_CORE, pb.MODEL_TRUSS]
MAX_REPLY = 4 << 20
SIZES = range(3, 10)
GRAPHS = {
    "loops": ["aa", "bb", "ab", "cc"],
    "both-ways": ["ab", "bc", "ca", "ba", "cb", "ac"],
    "bridged": clique("abcd") + clique("wxyz") + ["dm", "mw", ("Ada King", "Bo")],
    "cliques": [pair for size in SIZES for pair in clique(f"{size}.{i}" for i in range(size))],
    "path": [(i, i + 1) for i in range(3000)],
    "pairs": [(f"l{i}", f"r{i}") for i in range(10_050)],
    "long-names": clique(f"{i:03}" + "x" * 1000 for i in range(100)),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("communities")
    flags = []
    for name, edges in GRAPHS.items():
        (folder / f"{name}.tsv").write_text("".join(f"{u}\t{v}\n" for u, v in edges))
        flags += ["--graph", folder / f"{name}.tsv", "--option", f"{name}:header=no"]
    with Server(*flags) as running:
        yield running


def test_loops_are_dropped_and_reported(server):
    info = server.GetGraph(graph="loops").info
    assert (info.vertex_count, info.edge_count) == (3, 1)
    assert info.load_report.file.self_loops_dropped == 3
    assert server.FindCommunity(graph="loops", vertices=["a"]).community.k == 1
    isolated = server.FindCommunity(graph="loops", vertices=["c"])
    assert isolated.HasField("found") and not isolated.found
    assert isolated.graph_version == info.version


def test_a_triangle_listed_both_ways_has_core_number_two(server):
    reply = server.FindCommunity(graph="both-ways", vertices=["a"], model=pb.MODEL_CORE)
    assert (reply.community.k, reply.community.edge_count) == (2, 3)


@pytest.mark.parametrize("model, k", zip([pb.MODEL_UNSPECIFIED, *MODELS], [3, 3, 3, 4]))
def test_two_cliques_joined_through_a_vertex(server, model, k):
    one = server.FindCommunity(graph="bridged", vertices=["c", "a", "c"], model=model).community
    assert (one.k, one.vertex_count, one.edge_count, one.density) == (k, 4, 6, 1)
    assert one.query_vertices == one.vertices[:2] == ["c", "a"]
    assert not one.truncated and not one.edges and not one.HasField("diameter")

    many = server.FindCommunities(graph="bridged", vertices="a m z b".split(), min_k=3, model=model)
    assert sorted((sorted(c.vertices), list(c.query_vertices)) for c in many.communities) == [
        (list("abcd"), ["a", "b"]), (list("wxyz"), ["z"])]
    assert many.unmatched_vertices == ["m"]
    assert one.id in [c.id for c in many.communities]


def test_a_batch_answers_in_order_each_with_its_own_error(server):
    sets = [["a"], ["a", "Bo"], ["A"], [], ["a", "z"]]
    results = server.BatchFindCommunity(
        graph="bridged", queries=[{"vertices": s} for s in sets]).results
    assert [r.found for r in results] == [True, False, False, False, True]
    assert [r.error.code for r in results] == [0, 0, 5, 3, 0]
    assert 'did you mean "a"' in results[2].error.message
    assert results[4].community.vertex_count == 9


def test_a_cut_list_is_the_part_nearest_to_the_query(server):
    view = {"max_vertices": 5, "include_edges": True, "include_diameter": True}
    near = server.FindCommunity(graph="path", vertices=["1500"], view=view).community
    assert near.vertices[0] == "1500"
    assert sorted(near.vertices) == ["1498", "1499", "1500", "1501", "1502"]
    assert near.truncated and (len(near.edges), near.edge_count, near.diameter) == (4, 3000, 3000)
    assert len(server.FindCommunity(graph="path", vertices=["7"]).community.vertices) == 1000

    view = {"summary_only": True, "include_edges": True}
    summary = server.FindCommunity(graph="path", vertices=["7"], view=view).community
    assert summary.vertex_count == 3001 and not summary.vertices and not summary.edges


def test_pages_run_from_the_largest_down(server):
    pages = server.pages("ListCommunities", graph="cliques", min_k=3, page_size=2)
    assert [[c.vertex_count for c in p.communities] for p in pages] == [[9, 8], [7, 6], [5, 4]]
    assert {p.total_size for p in pages} == {6}
    none = server.ListCommunities(graph="cliques", min_k=2**31 - 1)
    assert none.total_size == 0 and not none.communities and not none.next_page_token
    assert len(server.ListCommunities(graph="pairs", min_k=1).communities) == 100

    token = pages[0].next_page_token
    with fails(Code.INVALID_ARGUMENT, "another request"):
        server.ListCommunities(graph="cliques", min_k=4, page_token=token)
    with fails(Code.INVALID_ARGUMENT, "another request"):
        server.ListCommunities(graph="cliques", min_k=3, model=pb.MODEL_CORE, page_token=token)
    with fails(Code.FAILED_PRECONDITION, "version"):
        server.ListCommunities(graph="path", min_k=3, page_token=token)


def test_a_query_set_in_very_many_communities_is_paged(server):
    names = [f"l{i}" for i in range(10_050)]
    pages = server.pages("FindCommunities", graph="pairs", vertices=names, min_k=1)
    assert [len(page.communities) for page in pages] == [10_000, 50]
    assert "page_token" in pages[0].warnings[0]


def test_replies_are_cut_to_four_mebibytes_and_the_rest_streams(server):
    name = "000" + "x" * 1000
    reply = server.FindCommunity(graph="long-names", vertices=[name], view={"include_edges": True})
    assert MAX_REPLY * 0.99 < reply.ByteSize() <= MAX_REPLY
    assert reply.community.truncated and "4 MiB" in reply.warnings[0]
    vertices, edges = server.whole(reply.community, "long-names")
    assert (len(vertices), len({(e.source, e.target) for e in edges})) == (100, 4950)

    batch = server.BatchFindCommunity(graph="long-names", queries=[{"vertices": [name]}] * 1000)
    assert batch.warnings and batch.ByteSize() <= MAX_REPLY
    assert all(r.community.truncated and r.community.vertices[0] == name for r in batch.results)


def test_a_million_vertices_reach_a_default_client(start_server, tmp_path):
    star = tmp_path / "star.txt"
    star.write_text("0 " + "\n0 ".join(map(str, range(1, 1_000_000))))
    server = start_server("--graph", star, "--indexes", "core")
    reply = server.FindCommunity(vertices=["5"], model=pb.MODEL_CORE, view={"max_vertices": 2**30})
    assert reply.community.truncated and reply.warnings
    chunks = server.StreamSubgraph(subgraph_id=reply.community.id)
    assert sum(len(chunk.vertices) for chunk in chunks) == 1_000_000
    with fails(Code.FAILED_PRECONDITION, "neighborhood-core", "--indexes"):
        server.FindCommunity(vertices=["5"])


@pytest.mark.parametrize("rpc, fields, code, fragment", [
    ("GetGraph", {"graph": "Bridged"}, Code.NOT_FOUND, '"bridged"'),
    ("GetGraph", {"graph": "g" * 20_000}, Code.NOT_FOUND, "ggg..."),
    ("GetGraph", {"graph": ""}, Code.INVALID_ARGUMENT, '"path"'),
    ("FindCommunity", {"vertices": ["a", "ada  king "]}, Code.NOT_FOUND, 'mean "Ada King"?'),
    ("FindCommunity", {"vertices": ["é" * 10_000]}, Code.NOT_FOUND, "éé..."),
    ("FindCommunity", {"graph": "pairs", "vertices": ["L7"]}, Code.NOT_FOUND, 'mean "l7"?'),
    ("FindCommunity", {}, Code.INVALID_ARGUMENT, "empty"),
    ("FindCommunity", {"vertices": ["a"], "model": 9}, Code.INVALID_ARGUMENT, "MODEL_TRUSS"),
    ("FindCommunity", {"vertices": ["a"], "view": {"max_vertices": -1}}, Code.INVALID_ARGUMENT,
     "max_vertices"),
    ("FindCommunity", {"vertices": ["a"] * 100_001}, Code.INVALID_ARGUMENT, "100000"),
    ("FindCommunity", {"vertices": ["a" * (4 << 20)]}, Code.INVALID_ARGUMENT, "3 MiB"),
    ("BatchFindCommunity", {"queries": [{}] * 10_001}, Code.INVALID_ARGUMENT, "10000"),
    ("FindCommunities", {"vertices": ["a"]}, Code.INVALID_ARGUMENT, "min_k"),
    ("ListCommunities", {"min_k": 1, "page_size": -1}, Code.INVALID_ARGUMENT, "page_size"),
    ("ListCommunities", {"min_k": 1, "page_token": "x"}, Code.INVALID_ARGUMENT, "page token"),
    ("StreamSubgraph", {"subgraph_id": "x"}, Code.INVALID_ARGUMENT, "subgraph id"),
    ("StreamSubgraph", {"subgraph_id": "0" * 16 + "-n-1"}, Code.FAILED_PRECONDITION, "version"),
    ("DropGraph", {}, Code.UNIMPLEMENTED, "--admin-token-file"),
])
def test_errors(server, rpc, fields, code, fragment):
    with fails(code, fragment):
        server.call(rpc, **{"graph": "bridged", **fields})


def test_ids_out_of_range_and_broken_requests_are_refused(server):
    version = server.GetGraph(graph="bridged").info.version
    for ending in ["n-0", "n-99", "ct-2"]:
        with fails(Code.INVALID_ARGUMENT, "subgraph id"):
            server.StreamSubgraph(graph="bridged", subgraph_id=f"{version}-{ending}")
    with fails(Code.INVALID_ARGUMENT, "UTF-8"):
        server.channel.unary_unary("/tightknit.v1.QueryService/FindCommunity")(b"\x12\x01\xff")


def test_a_compressed_request_is_read_up_to_the_same_limits(server):
    gzip = [("grpc.default_compression_algorithm", 2)]
    client = Client(server.address, options=gzip)
    assert client.FindCommunity(graph="bridged", vertices=["a"] * 1000).found
    with fails(Code.RESOURCE_EXHAUSTED):
        client.FindCommunity(graph="bridged", vertices=["a" * (9 << 20)])


def test_ids_and_tokens_hold_on_a_replica(start_server, tmp_path):
    first, second = (
        start_server("--graph", write_edges(tmp_path / f"{threads}.txt", GRAPHS["cliques"]),
                     "--threads", threads) for threads in (1, 3))
    page = first.ListCommunities(min_k=2, page_size=1)
    request = {"min_k": 2, "page_token": page.next_page_token}
    assert second.ListCommunities(**request) == first.ListCommunities(**request)
    assert sorted(second.whole(page.communities[0])[0]) == sorted(page.communities[0].vertices)
