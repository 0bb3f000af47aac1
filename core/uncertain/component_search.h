// Branch and bound for a set that fills much of its component.
//
// There nearly every subset is about as dense as the answer, so the search by tips would visit them
// all. This one takes or bars one vertex at a time, and bounds by what is still within reach.
#pragma once

#include <cstddef>
#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/uncertain/top_list.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

// Up to this size, a component's subsets are too few to need it.
inline constexpr int kMaxPlainSize = 8;

bool SuitsComponentSearch(int size, size_t component_size);

// Offers every connected set of `size` vertices in the components that can enter the list, with
// tasks from `first_task` on.
absl::Status SearchComponents(const WeightedGraph& graph,
                              const std::vector<std::vector<VertexId>>& components, int size,
                              Task first_task, TopList& list, Context& context);

}  // namespace tightknit::uncertain
