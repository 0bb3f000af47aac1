// The longest shortest path of a subgraph.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/graph/graph.h"
#include "core/subgraph/subgraph.h"

namespace tightknit {

// Exact, over the subgraph's own edges; none if it is disconnected. Each breadth-first search
// bounds every vertex's eccentricity, so real graphs need few; the worst case is one for each
// vertex.
absl::StatusOr<std::optional<uint32_t>> Diameter(const Graph& graph, const Subgraph& subgraph,
                                                 Context& context);

}  // namespace tightknit
