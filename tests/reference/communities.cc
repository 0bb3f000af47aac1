#include "tests/reference/communities.h"

#include <algorithm>
#include <map>

#include "tests/reference/components.h"

namespace tightknit::reference {

std::vector<std::set<Community>> CommunitiesByLevel(const Graph& graph,
                                                    std::span<const Level> edge_levels) {
  const Level highest = edge_levels.empty() ? 0 : std::ranges::max(edge_levels);
  std::vector<std::set<Community>> by_level(highest + 2);
  std::map<std::set<VertexId>, Level> own_k;
  for (Level k = highest; k > 0; --k) {
    std::vector<Edge> edges;
    graph.ForEachEdge([&](EdgeId edge, VertexId u, VertexId v) {
      if (edge_levels[edge] >= k) edges.push_back({u, v});
    });
    for (const std::set<VertexId>& vertices : Components(edges)) {
      Community community = {vertices, own_k.try_emplace(vertices, k).first->second};
      graph.ForEachEdge([&](EdgeId, VertexId u, VertexId v) {
        if (vertices.contains(u) && vertices.contains(v)) ++community.edge_count;
      });
      by_level[k].insert(community);
    }
  }
  return by_level;
}

std::vector<std::optional<uint32_t>> Distances(VertexId vertex_count,
                                               const std::vector<Edge>& edges,
                                               const std::vector<VertexId>& sources) {
  std::vector<std::optional<uint32_t>> distances(vertex_count);
  for (const VertexId source : sources) distances[source] = 0;
  for (uint32_t step = 0; std::ranges::count(distances, std::optional(step)) > 0; ++step) {
    for (const auto& [u, v] : edges) {
      if (distances[u] == step && !distances[v]) distances[v] = step + 1;
      if (distances[v] == step && !distances[u]) distances[u] = step + 1;
    }
  }
  return distances;
}

}  // namespace tightknit::reference
