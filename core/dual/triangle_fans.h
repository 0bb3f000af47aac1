// Lists every triangle once, in parallel, from its lowest vertex.
#pragma once

#include <span>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/graph/graph.h"

namespace tightknit {

// The two edges that close a triangle on a third.
struct Wing {
  EdgeId first;
  EdgeId second;
};

// Gets an edge and triangles on it. `worker` is as in ParallelFor.
using FanVisitor = absl::FunctionRef<void(int worker, EdgeId edge, std::span<const Wing> wings)>;

// Visits each triangle with the edge between its two lowest vertices. Edges whose level is below 3
// may be left out. Needs 4 bytes a vertex for each thread.
absl::Status ForEachTriangleFan(const Graph& graph, std::span<const Level> levels,
                                const Context& context, FanVisitor visit);

}  // namespace tightknit
