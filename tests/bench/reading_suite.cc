// Reading a plain edge list, beside igraph. Our time includes the names and the sorted graph.
#include <igraph.h>

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>
#include <vector>

#include "core/io/read_network.h"
#include "tests/bench/generators.h"
#include "tests/bench/harness.h"

namespace tightknit::bench {
namespace {

constexpr uintmax_t kSmallestForTarget = 10'000'000;

// With the ids shuffled, since the loaded graph's own order would favour us.
std::vector<Edge> ListEdges(const Graph& graph, std::mt19937_64& random) {
  std::vector<VertexId> ids(graph.vertex_count());
  std::iota(ids.begin(), ids.end(), 0);
  std::ranges::shuffle(ids, random);
  std::vector<Edge> edges;
  graph.ForEachEdge([&](EdgeId, VertexId lower, VertexId higher) {
    edges.push_back({ids[lower], ids[higher]});
  });
  return edges;
}

int64_t ReadWithIgraph(const std::filesystem::path& path) {
  FILE* file = std::fopen(path.c_str(), "r");
  if (file == nullptr) return -1;
  igraph_t graph;
  igraph_read_graph_edgelist(&graph, file, 0, false);
  std::fclose(file);
  const int64_t edges = igraph_ecount(&graph);
  igraph_destroy(&graph);
  return edges;
}

void Compare(Bench& bench, const Dataset& dataset, const std::string& order,
             std::span<const Edge> edges) {
  const std::filesystem::path path = bench.scratch_dir() / "reading.txt";
  WriteEdgeList(edges, path);
  int64_t our_edges = 0;
  int64_t their_edges = 0;
  const double budget = bench.quick() ? 0 : 1;
  const double ours = MedianSeconds(
      [&] {
        Context context({.threads = bench.threads()});
        our_edges = OrExit(ReadNetwork({.path = path}, context)).network.graph.edge_count();
      },
      budget);
  const double theirs = MedianSeconds([&] { their_edges = ReadWithIgraph(path); }, budget);
  if (our_edges != their_edges) {
    std::cerr << dataset.label << ": the two readers count different edges\n";
    std::exit(1);
  }
  const uintmax_t bytes = std::filesystem::file_size(path);
  bench.AtLeast("Reading, " + order + ", against igraph", dataset.label, theirs / ours,
                bytes >= kSmallestForTarget ? std::optional(3.0) : std::nullopt, "times faster");
  bench.AtLeast("Reading, " + order, dataset.label, static_cast<double>(bytes) / 1e6 / ours,
                std::nullopt, "MB/s");
  std::filesystem::remove(path);
}

void RunReadingSuite(Bench& bench) {
  std::mt19937_64 random(1);
  for (const Dataset& dataset : bench.Datasets({"dblp", "notredame"})) {
    std::vector<Edge> edges = ListEdges(Bench::Load(dataset), random);
    std::ranges::sort(edges);
    Compare(bench, dataset, "sorted rows", edges);
    std::ranges::shuffle(edges, random);
    Compare(bench, dataset, "shuffled rows", edges);
  }
}

const bool reading_registered = RegisterSuite("reading", RunReadingSuite);

}  // namespace
}  // namespace tightknit::bench
