// Hides the cache misses of loops that visit each neighbour's own list.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "core/graph/graph.h"

namespace tightknit {

// Asks for the start of `values`; the hardware follows a longer run by itself.
template <typename T>
void PrefetchList(std::span<const T> values) {
  constexpr size_t kLine = 64;
  const char* bytes = reinterpret_cast<const char*>(values.data());
  __builtin_prefetch(bytes);
  for (size_t offset = kLine; offset < std::min(values.size_bytes(), 16 * kLine); offset += kLine) {
    __builtin_prefetch(bytes + offset);
  }
}

// Lists lie one after another, so a loop over vertices knows which lists it is about to need: those
// of the entries a little further on.
class ListPrefetcher {
 public:
  explicit ListPrefetcher(const Graph& graph)
      : graph_(graph),
        end_(graph.vertex_count() == 0
                 ? nullptr
                 : graph.Neighbors(0).data() + 2 * size_t{graph.edge_count()}) {}

  // The vertex some way after `entry`, which points into one of the graph's lists.
  VertexId Upcoming(const VertexId* entry) const {
    return end_ - entry > kDistance ? entry[kDistance] : *entry;
  }

 private:
  static constexpr ptrdiff_t kDistance = 4;

  const Graph& graph_;
  const VertexId* end_;
};

}  // namespace tightknit
