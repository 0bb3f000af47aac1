// The exact disjoint top-k: take the best set, delete its vertices, repeat.
#pragma once

#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/uncertain/top_list.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

// Appends up to `count` sets to the empty `sets`, best first. After an error they are still the
// start of the exact list, and `unproved` holds further sets, best first, that may overlap.
absl::Status SearchDisjoint(const WeightedGraph& graph, size_t count, int min_size, int max_size,
                            std::vector<WeightedSet>& sets, std::vector<WeightedSet>& unproved,
                            Context& context);

// If all of the set's vertices are live, marks them as gone and returns true.
bool Claim(const WeightedSet& set, VertexMask& live);

}  // namespace tightknit::uncertain
