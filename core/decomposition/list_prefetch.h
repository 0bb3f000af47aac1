// Hides the cache misses of loops that visit each neighbour's own list.
#pragma once

#include <cstddef>

#include "core/graph/graph.h"

namespace tightknit {

// Lists lie one after another, so a loop over vertices knows which lists it is about to need: those
// of the entries a little further on.
class ListPrefetcher {
 public:
  explicit ListPrefetcher(const Graph& graph)
      : graph_(graph),
        end_(graph.vertex_count() == 0 ? nullptr
                                       : graph.Neighbors(0).data() + 2 * size_t{graph.edge_count()}) {}

  // The vertex some way after `entry`, which points into one of the graph's lists.
  VertexId Upcoming(const VertexId* entry) const {
    return end_ - entry > kDistance ? entry[kDistance] : *entry;
  }

  void PrefetchHigherNeighbors(const VertexId* entry) const {
    __builtin_prefetch(graph_.HigherNeighbors(Upcoming(entry)).data());
  }

 private:
  static constexpr ptrdiff_t kDistance = 8;

  const Graph& graph_;
  const VertexId* end_;
};

}  // namespace tightknit
