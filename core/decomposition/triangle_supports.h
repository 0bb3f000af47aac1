// How many triangles each edge is in.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/graph/graph.h"

namespace tightknit {

struct TriangleSupports {
  // By edge.
  Buffer<int32_t> counts;
  // Entry FirstSlot(v) + i is the id of the edge to Neighbors(v)[i].
  Buffer<EdgeId> edge_of_slot;
};

// Marks each vertex's neighbours and scans the upward lists of the lower ones. No two threads write
// to one place. Costs O(arboricity * edges).
absl::StatusOr<TriangleSupports> CountTriangleSupports(const Graph& graph, const Context& context);

}  // namespace tightknit
