// k-connected cores (k-CCOs): the maximal vertex sets that are connected in both layers and in
// which every vertex has at least k conceptual neighbours.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/graph/graph.h"
#include "core/subgraph/subgraph.h"

namespace tightknit {

// The k-CCOs: most vertices first, then most edges, then by lowest vertex. The own `k` of each is
// its least degree. k = 0 asks for the highest k that has any, which is then the `k` of each.
// `physical` has the same vertices as `conceptual`; if null, the graph is its own physical layer.
absl::StatusOr<std::vector<Subgraph>> FindConnectedCores(const Graph& conceptual,
                                                         const Graph* physical, uint32_t k,
                                                         Context& context);

}  // namespace tightknit
