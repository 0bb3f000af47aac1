// Hides the cache misses of loops that visit each neighbour's own list.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>

#include "core/graph/graph.h"

namespace tightknit {

// Asks for the start of `values`; the hardware follows a longer run by itself.
template <typename T>
[[gnu::always_inline]] inline void PrefetchList(std::span<const T> values) {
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
  explicit ListPrefetcher(const Graph& graph) {
    Graph::VisitArrays(graph, [&](std::string_view name, const FlatArray<uint32_t>& array) {
      if (name == "offsets") offsets_ = array.data();
      if (name == "first_edge") first_edges_ = array.data();
      if (name == "neighbors") end_ = array.end();
    });
  }

  // The vertex some way after `entry`, which points into one of the graph's lists. Also asks for
  // the list bounds of one further on, so that a later call has them at hand.
  VertexId Upcoming(const VertexId* entry) const {
    if (end_ - entry <= kBoundsDistance) return *entry;
    __builtin_prefetch(offsets_ + entry[kBoundsDistance]);
    __builtin_prefetch(first_edges_ + entry[kBoundsDistance]);
    return entry[kListDistance];
  }

 private:
  static constexpr ptrdiff_t kListDistance = 6;
  static constexpr ptrdiff_t kBoundsDistance = 16;

  const uint32_t* offsets_ = nullptr;
  const EdgeId* first_edges_ = nullptr;
  const VertexId* end_ = nullptr;
};

}  // namespace tightknit
