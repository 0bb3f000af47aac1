"""What other programs make of the client's output."""

import csv
import io
import json
import re
import subprocess
from xml.etree import ElementTree

import networkx
import pytest

from command_line import ask, run
from harness import Server, clique

SVG = "{http://www.w3.org/2000/svg}"
NAMES = ["<script>x()</script>", "&amp; &x;", 'a "b", c', "back\\", "\\N \\n", "=1+1", "@x", "-x",
         "]]> -->", "Zoë 北京", "[a,b]", "two\nlines", "\x1b[31mred"]
SPELLED_OUT = {"two\nlines": "two\\x0alines", "\x1b[31mred": "\\x1b[31mred"}


@pytest.fixture(scope="module")
def odd_names(tmp_path_factory):
    path = tmp_path_factory.mktemp("odd") / "odd.json"
    path.write_text(json.dumps({"nodes": [{"id": name} for name in [*NAMES, "&x; <b>\\G"]],
                                "links": [{"source": a, "target": b} for a, b in clique(NAMES)]}))
    with Server("--graph", path) as server:
        yield server


def draw(server, *words):
    return ElementTree.fromstring(run(server, "--format", "svg", *words).stdout)


def parts(picture, kind):
    return [group for group in picture.iter(SVG + "g") if group.get("class") == kind]


def texts(element):
    return [text.text for text in element.iter(SVG + "text")]


def test_names_stay_text_in_the_terminal(odd_names):
    for words in (["community", "--edges", "--", *NAMES], ["graphs", "odd"]):
        for form in ("table", "csv", "json"):
            assert "\x1b" not in run(odd_names, "--format", form, *words).stdout
    assert "\x1b" not in run(odd_names, "community", "\x1b[0m", status=3).stderr
    assert ask(odd_names, "community", "--", *NAMES)["community"]["vertices"] == NAMES


def test_names_stay_text_in_csv(odd_names):
    text = run(odd_names, "--format", "csv", "community", "--", *NAMES).stdout
    names = [row["vertex"] for row in csv.DictReader(io.StringIO(text))]
    assert names == ["'" + name if name[0] in "=@-" else name.replace("\x1b", "\\x1b")
                     for name in NAMES]


def test_names_stay_text_in_pictures(odd_names):
    expected = sorted(SPELLED_OUT.get(name, name) for name in NAMES)
    words = ["communities", "-k", 1, "@x", "&x; <b>\\G"]
    source = run(odd_names, "--format", "dot", *words).stdout
    from_dot = subprocess.run(["dot", "-Tsvg"], input=source, text=True, capture_output=True)
    for picture in (draw(odd_names, *words), ElementTree.fromstring(from_dot.stdout)):
        assert sorted(texts(node)[0] for node in parts(picture, "node")) == expected
        assert "In no community at this level: &x; <b>\\G" in texts(picture)
        assert not list(picture.iter(SVG + "script"))


def test_graphml_loads_in_networkx_and_in_the_server(odd_names, start_server, tmp_path):
    run(odd_names, "community", "@x", "-o", tmp_path / "odd.graphml")
    expected = sorted(name.replace("\x1b", "\\x1b") for name in NAMES)
    graph = networkx.read_graphml(tmp_path / "odd.graphml")
    assert sorted(graph) == expected and graph.number_of_edges() == len(clique(NAMES))
    assert [name for name, is_query in graph.nodes(data="query") if is_query] == ["@x"]

    again = ask(start_server("--graph", tmp_path / "odd.graphml"), "community", "@x")["community"]
    assert sorted(again["vertices"]) == expected and again["k"] == len(NAMES) - 1


def test_graphml_keeps_probabilities_and_layers(samples, start_server, tmp_path):
    run(samples, "top", "-g", "proteins", "-n", 5, "-o", tmp_path / "top.graphml")
    graph = networkx.read_graphml(tmp_path / "top.graphml")
    assert graph["PumpA"]["PumpB"]["probability"] == 0.99
    assert len(graph.nodes["PumpA"]["subgraphs"].split()) == 4
    best = ask(start_server("--graph", tmp_path / "top.graphml"), "top", "-n", 1, "--min-size", 2)
    assert best["results"][0]["expectedDensity"] == 0.99

    run(samples, "mct", "-g", "lab", "-o", tmp_path / "mct.graphml")
    graph = networkx.read_graphml(tmp_path / "mct.graphml")
    assert not graph.is_multigraph()
    assert graph.size(weight="conceptual") == 10 and graph.size(weight="physical") == 4


def test_a_picture_marks_queries_and_colours_communities(samples):
    picture = draw(samples, "communities", "-g", "friends", "-k", 3, "ada", "jade", "pia")
    shapes = {texts(node)[0]: node.find(SVG + "ellipse") for node in parts(picture, "node")}
    assert {name for name, shape in shapes.items() if shape.get("stroke-width")} == {
        "ada", "jade", "pia"}
    assert len({shape.get("fill") for shape in shapes.values()}) == 3
    assert shapes["ada"].get("fill") == shapes["ben"].get("fill")


def test_a_picture_shows_layers_and_probabilities(samples):
    lines = [edge.find(SVG + "path") for edge in parts(draw(samples, "mct", "-g", "lab"), "edge")]
    assert sorted(bool(line.get("stroke-dasharray")) for line in lines) == [False] * 10 + [True] * 4

    picture = draw(samples, "community", "-g", "proteins", "PumpA", "GlueA")
    names = {node.findtext(SVG + "title"): texts(node)[0] for node in parts(picture, "node")}
    widths = {frozenset(names[end] for end in edge.findtext(SVG + "title").split("--")):
              float(edge.find(SVG + "path").get("stroke-width", 1))
              for edge in parts(picture, "edge")}
    assert widths[frozenset({"PumpA", "PumpB"})] > 3 * widths[frozenset({"GlueA", "GlueB"})]


def test_a_large_answer_is_reduced_and_says_so(start_server, tmp_path):
    networkx.write_edgelist(networkx.cycle_graph(5000), tmp_path / "ring.txt", data=False)
    server = start_server("--graph", tmp_path / "ring.txt")
    picture = draw(server, "community", 100)
    shown = [int(texts(node)[0]) for node in parts(picture, "node")]
    assert len(shown) == 60 and all(abs(name - 100) <= 30 for name in shown)
    assert re.search(r"5000 vertices \(60 shown\).*Only a part", " ".join(texts(picture)))
    run(server, "community", 100, "--format", "svg", "--all", status=2)


def test_an_empty_answer_is_a_valid_file(samples):
    words = ["community", "-g", "friends", "ada", "bea"]
    assert "No community holds ada, bea" in texts(draw(samples, *words))
    assert len(networkx.parse_graphml(run(samples, *words, "--format", "graphml").stdout)) == 0


def test_a_missing_graphviz_is_explained(samples):
    result = run(samples, "mct", "-g", "lab", "--format", "svg", status=1, PATH="/nonexistent")
    assert "install the graphviz package" in result.stderr
