// Connected trusses without the index: KCT-FIND, and the three ways to probe for the highest k.
//
// `physical` has the same vertices as `conceptual`; if null, the graph is its own physical layer.
// Results have the order and the own k that TrussForest gives them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/graph/graph.h"
#include "core/subgraph/subgraph.h"

namespace tightknit {

struct TrussSearchOptions {
  // Look only at edges whose truss number is at least k.
  bool prune = true;
  // Those of the conceptual layer. If empty, a search that prunes computes them.
  std::span<const Level> truss_numbers = {};
};

enum class MctStrategy { kBottomUp, kTopDown, kBinarySearch };

// The k-CTs that hold all of `vertices`. INVALID_ARGUMENT if k is below 3.
absl::StatusOr<std::vector<Subgraph>> FindConnectedTrusses(const Graph& conceptual,
                                                           const Graph* physical, uint32_t k,
                                                           std::span<const VertexId> vertices,
                                                           const TrussSearchOptions& options,
                                                           Context& context);

// The k-CTs of the highest k that has any, which is the `k` of each; none if there is no 3-CT.
absl::StatusOr<std::vector<Subgraph>> FindMaxConnectedTrusses(const Graph& conceptual,
                                                              const Graph* physical,
                                                              MctStrategy strategy,
                                                              const TrussSearchOptions& options,
                                                              Context& context);

}  // namespace tightknit
