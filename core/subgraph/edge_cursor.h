// Lists the edges of a subgraph, a few at a time.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "core/graph/graph.h"
#include "core/subgraph/subgraph.h"

namespace tightknit {

struct NumberedEdge {
  EdgeId id;
  VertexId source;
  VertexId target;
};

// Gives each edge of the subgraph once. It holds no memory that grows with the subgraph, so a
// stream can keep one while it waits. Not thread-safe.
class EdgeCursor {
 public:
  EdgeCursor(Graph graph, Subgraph subgraph)
      : graph_(std::move(graph)), subgraph_(std::move(subgraph)) {}

  std::optional<NumberedEdge> Next();

 private:
  Graph graph_;
  Subgraph subgraph_;
  size_t member_ = 0;
  uint32_t neighbor_ = 0;
};

// The part of `subgraph` on some of its members, in their order, for listing the edges among those
// that a reply shows. Its edge_count is not computed. `members` must outlive it.
Subgraph RestrictTo(const Subgraph& subgraph, std::span<const VertexId> members);

// The same vertices with every edge among them, for a cursor over another layer of the network. Its
// edge_count is not computed.
Subgraph WithAllEdges(Subgraph subgraph);

}  // namespace tightknit
