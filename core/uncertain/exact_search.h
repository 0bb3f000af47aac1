// The exact top-k over all sizes.
#pragma once

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/uncertain/top_list.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

// Fills the empty list with the best connected sets of `min_size` to `max_size` vertices, one size
// after another, until a bound rules out all larger ones. After an error it holds the best so far.
absl::Status SearchExactly(const WeightedGraph& graph, int min_size, int max_size, TopList& list,
                           Context& context);

}  // namespace tightknit::uncertain
