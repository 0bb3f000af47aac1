// From truss levels to connected trusses: the work that the index and the searches share.
//
// Give each edge the highest k at which it lies in a k-CT. The k-CTs are then the
// triangle-connected sets of the edges of level k or more. Truss numbers bound these levels from
// above, and equal them if the graph is its own physical layer. Otherwise a round lays out the
// forest of the present levels and sweeps the physical layer over it, which lowers some levels.
// Only the nodes that lost edges are linked anew, and the first round that lowers none is the last.
#pragma once

#include <cstddef>
#include <span>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/dual/truss_forest.h"

namespace tightknit {

// In `bounds`, an edge of level t >= 3 lies in t - 2 triangles of level t or more, and no level is
// from 3 to below `lowest_k`. Edges that are in no connected truss at `lowest_k` are dropped.
absl::StatusOr<TrussForest> RefineToForest(const Graph& conceptual, const Graph* physical,
                                           std::span<const Level> bounds, Level lowest_k,
                                           Context& context);

// Whether that forest would have a node. Stops at the first connected truss that it finds.
absl::StatusOr<bool> HasConnectedTruss(const Graph& conceptual, const Graph* physical,
                                       std::span<const Level> bounds, Level lowest_k,
                                       Context& context);

// About the most memory that peeling the graph takes.
size_t PeelingBytes(const Graph& graph, const Context& context);

}  // namespace tightknit
