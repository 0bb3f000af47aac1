// The first pass of edge density: a core decomposition of every closed neighbourhood.
#pragma once

#include "absl/status/statusor.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/graph/graph.h"

namespace tightknit {

// Vector loads may run this many entries past the last.
inline constexpr size_t kEgoCoresPadding = 64;

// Entry FirstSlot(u) + i is the core number of Neighbors(u)[i] in the subgraph that u and its
// neighbours induce. Costs O(sum over edges of the smaller degree).
absl::StatusOr<Buffer<Level>> EgoCores(const Graph& graph, Context& context);

}  // namespace tightknit
