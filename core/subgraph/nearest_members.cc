#include "core/subgraph/nearest_members.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"

namespace tightknit {
namespace {

// A vertex with this many times more neighbours than the subgraph has members is a hub.
constexpr size_t kHubFactor = 16;

}  // namespace

std::vector<VertexId> NearestMembers(const Graph& graph, const Subgraph& subgraph,
                                     std::span<const VertexId> seeds, size_t limit) {
  limit = std::min(limit, subgraph.vertices.size());
  std::vector<VertexId> listed;
  listed.reserve(limit);
  absl::flat_hash_set<VertexId> seen(limit);
  const auto list = [&](VertexId vertex) {
    if (listed.size() < limit && seen.insert(vertex).second) listed.push_back(vertex);
  };
  const auto owns_edge = [&](VertexId from, VertexId to) {
    const std::optional<EdgeId> edge = graph.FindEdge(from, to);
    return edge.has_value() && (!subgraph.owns_edge || subgraph.owns_edge(*edge));
  };

  for (const VertexId seed : seeds) {
    if (subgraph.contains(seed)) list(seed);
  }
  for (size_t next = 0, restart = 0; listed.size() < limit; ++next) {
    while (next == listed.size()) list(subgraph.vertices[restart++]);
    const VertexId from = listed[next];
    if (graph.Degree(from) > kHubFactor * subgraph.vertices.size()) {
      for (const VertexId member : subgraph.vertices) {
        if (owns_edge(from, member)) list(member);
      }
      continue;
    }
    // From the back, so that the best connected neighbours come first.
    const std::span<const VertexId> neighbors = graph.Neighbors(from);
    for (auto to = neighbors.rbegin(); to != neighbors.rend() && listed.size() < limit; ++to) {
      if (seen.contains(*to) || !subgraph.contains(*to)) continue;
      if (!subgraph.owns_edge || owns_edge(from, *to)) list(*to);
    }
  }
  return listed;
}

}  // namespace tightknit
