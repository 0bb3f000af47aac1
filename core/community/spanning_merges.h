// The first step in building a community tree: Kruskal's algorithm over falling edge levels.
#pragma once

#include <cstdint>
#include <span>

#include "absl/status/statusor.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/graph/graph.h"

namespace tightknit {

// Two parts joined by an edge. A part is a vertex, or vertex_count + the index of an earlier merge.
struct Merge {
  uint32_t larger_part;
  uint32_t smaller_part;
  uint32_t larger_size;
  uint32_t size;
  uint32_t level;
};

// The merges of a maximum spanning forest, by falling level. The same for any number of threads.
absl::StatusOr<Buffer<Merge>> SpanningMerges(const Graph& graph, std::span<const Level> edge_levels,
                                             Context& context);

}  // namespace tightknit
