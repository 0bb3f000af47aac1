// A quick guess at the list, so that the exact search starts with a high cutoff.
#pragma once

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/uncertain/top_list.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

// Offers connected sets of `size` vertices: some grown greedily, then the best of those with one
// vertex swapped. Runs on one thread with a budget of steps, so it offers the same sets every time.
absl::Status OfferSeeds(const WeightedGraph& graph, int size, TopList& list, Context& context);

}  // namespace tightknit::uncertain
