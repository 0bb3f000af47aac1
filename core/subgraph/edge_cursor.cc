#include "core/subgraph/edge_cursor.h"

#include <memory>

#include "absl/container/flat_hash_set.h"

namespace tightknit {

std::optional<NumberedEdge> EdgeCursor::Next() {
  for (; member_ < subgraph_.vertices.size(); ++member_, neighbor_ = 0) {
    const VertexId source = subgraph_.vertices[member_];
    const std::span<const VertexId> targets = graph_.HigherNeighbors(source);
    while (neighbor_ < targets.size()) {
      const NumberedEdge edge = {graph_.FirstEdge(source) + neighbor_, source, targets[neighbor_]};
      ++neighbor_;
      if (!subgraph_.contains(edge.target)) continue;
      if (!subgraph_.owns_edge || subgraph_.owns_edge(edge.id)) return edge;
    }
  }
  return std::nullopt;
}

Subgraph RestrictTo(const Subgraph& subgraph, std::span<const VertexId> members) {
  Subgraph part = subgraph;
  part.vertices = members;
  part.edge_count = 0;
  const auto set = std::make_shared<absl::flat_hash_set<VertexId>>(members.begin(), members.end());
  part.contains = [set](VertexId vertex) { return set->contains(vertex); };
  return part;
}

Subgraph WithAllEdges(Subgraph subgraph) {
  subgraph.edge_count = 0;
  subgraph.owns_edge = nullptr;
  return subgraph;
}

}  // namespace tightknit
