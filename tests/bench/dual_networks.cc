#include "tests/bench/dual_networks.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

#include "core/graph/degree_order.h"
#include "tests/bench/generators.h"
#include "tests/support/random_graphs.h"

namespace tightknit::bench {
namespace {

constexpr size_t kEdgesPerVertex = 16;

void Renumber(std::span<const VertexId> ids, std::vector<Edge>& edges) {
  for (Edge& edge : edges) edge = {ids[edge.source], ids[edge.target]};
}

std::vector<VertexId> DegreeRanks(VertexId size, const std::vector<Edge>& edges) {
  const Graph graph = Graph::FromEdges(size, edges);
  std::vector<uint32_t> degrees(size);
  for (VertexId vertex = 0; vertex < size; ++vertex) degrees[vertex] = graph.Degree(vertex);
  return RankByDegree(degrees);
}

std::vector<Edge> RmatEdges(int scale, Random& random) {
  std::vector<Edge> edges(kEdgesPerVertex << scale);
  for (Edge& edge : edges) {
    uint64_t bits = 0;
    for (int level = 0; level < scale; ++level, bits >>= 8) {
      if (level % 8 == 0) bits = random();
      // Quadrants in the proportions 57, 19, 19 and 5.
      const uint64_t draw = bits & 0xff;
      edge.source = 2 * edge.source + (draw >= 195 ? 1 : 0);
      edge.target = 2 * edge.target + ((draw >= 146 && draw < 195) || draw >= 243 ? 1 : 0);
    }
  }
  return edges;
}

}  // namespace

DualNetwork GenerateGroupNetwork(int scale) {
  const VertexId size = VertexId{1} << scale;
  const size_t edge_count = kEdgesPerVertex * size;
  std::vector<Edge> edges = GenerateGroups({size, edge_count, 4, 40, 0.9, 0.3}, scale);
  Renumber(DegreeRanks(size, edges), edges);
  const Graph conceptual = Graph::FromEdges(size, edges);
  constexpr double kKept = 0.1;
  const auto kept_edges = static_cast<size_t>(kKept * conceptual.edge_count());
  return {conceptual, SamplePhysicalLayer(conceptual, kKept, edge_count - kept_edges)};
}

DualNetwork GenerateRmatNetwork(int scale, bool shared_hubs) {
  const VertexId size = VertexId{1} << scale;
  Random random(scale);
  std::vector<Edge> conceptual = RmatEdges(scale, random);
  std::vector<Edge> physical = RmatEdges(scale, random);
  std::vector<VertexId> ranks = DegreeRanks(size, conceptual);
  Renumber(ranks, conceptual);
  if (!shared_hubs) std::ranges::shuffle(ranks, random);
  Renumber(ranks, physical);
  return {Graph::FromEdges(size, conceptual), Graph::FromEdges(size, physical)};
}

Graph SamplePhysicalLayer(const Graph& conceptual, double kept, size_t random_edges) {
  const VertexId size = conceptual.vertex_count();
  Random random(size);
  std::bernoulli_distribution keep(kept);
  std::vector<Edge> edges;
  conceptual.ForEachEdge([&](EdgeId, VertexId lower, VertexId higher) {
    if (keep(random)) edges.push_back({lower, higher});
  });
  for (size_t i = 0; i < random_edges; ++i) {
    edges.push_back({RandomBetween(random, 0, size - 1), RandomBetween(random, 0, size - 1)});
  }
  return Graph::FromEdges(size, edges);
}

}  // namespace tightknit::bench
