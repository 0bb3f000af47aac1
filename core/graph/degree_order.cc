#include "core/graph/degree_order.h"

#include <algorithm>
#include <numeric>

namespace tightknit {

std::vector<VertexId> RankByDegree(std::span<const uint32_t> degrees) {
  if (degrees.empty()) return {};
  std::vector<VertexId> next_rank(size_t{*std::max_element(degrees.begin(), degrees.end())} + 2);
  for (const uint32_t degree : degrees) ++next_rank[degree + 1];
  std::partial_sum(next_rank.begin(), next_rank.end(), next_rank.begin());
  std::vector<VertexId> ranks;
  ranks.reserve(degrees.size());
  for (const uint32_t degree : degrees) ranks.push_back(next_rank[degree]++);
  return ranks;
}

Graph SortByDegree(const Graph& graph) {
  std::vector<uint32_t> degrees(graph.vertex_count());
  for (VertexId vertex = 0; vertex < degrees.size(); ++vertex) {
    degrees[vertex] = graph.Degree(vertex);
  }
  const std::vector<VertexId> ranks = RankByDegree(degrees);
  std::vector<Edge> edges(graph.edge_count());
  graph.ForEachEdge([&](EdgeId edge, VertexId lower, VertexId higher) {
    edges[edge] = {ranks[lower], ranks[higher]};
  });
  return Graph::FromEdges(graph.vertex_count(), edges);
}

}  // namespace tightknit
