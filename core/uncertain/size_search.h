// The exact search for sets of one size.
#pragma once

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/uncertain/top_list.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

// Offers every connected set of `size` vertices that can enter the list. Guesses a cutoff, drops
// the edges and vertices that no set above it can hold, and searches what is left.
absl::Status SearchSize(const WeightedGraph& graph, int size, TopList& list, Context& context);

}  // namespace tightknit::uncertain
