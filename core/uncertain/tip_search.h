// Branch and bound over the tree in which each connected set hangs from its parent (see bounds.h).
//
// Why it is fast: a heavy set has heavy ancestors, so only heavy sets are visited; and a set's
// children are found by reading the heaviest arcs of its tip alone.
#pragma once

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/uncertain/bounds.h"
#include "core/uncertain/top_list.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

// Offers every connected set of `size` vertices that can enter the list, with tasks from
// `first_task` to `first_task + graph.arc_count()`. `two_core` is empty or covers the graph's
// 2-core. Depth first: each thread holds one path of the tree.
absl::Status SearchByTips(const WeightedGraph& graph, const VertexMask& two_core, int size,
                          Task first_task, TopList& list, Context& context);

}  // namespace tightknit::uncertain
