// Chooses the part of a large subgraph that a reply shows.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/graph/graph.h"
#include "core/subgraph/subgraph.h"

namespace tightknit {

// Up to `limit` members: the `seeds` that are members, once each and in order, then the others by
// rising distance from them over the subgraph's own edges. Where the seeds run out, it goes on from
// the first member not yet listed. The cost follows `limit`, not the size of the subgraph.
std::vector<VertexId> NearestMembers(const Graph& graph, const Subgraph& subgraph,
                                     std::span<const VertexId> seeds, size_t limit);

}  // namespace tightknit
