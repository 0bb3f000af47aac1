#include "core/decomposition/truss.h"

#include <vector>

#include "core/base/status_macros.h"

namespace tightknit {

absl::StatusOr<Buffer<Level>> TrussNumbers(const Graph& graph, Context& context) {
  const auto for_each_triangle = [&](EdgeId edge, auto&& visit) {
    const auto [lower, higher] = graph.Ends(edge);
    for (const VertexId third : graph.Neighbors(lower)) {
      if (const auto far = graph.FindEdge(higher, third))
        visit(*graph.FindEdge(lower, third), *far);
    }
  };
  std::vector<uint32_t> support(graph.edge_count());
  for (EdgeId edge = 0; edge < support.size(); ++edge) {
    for_each_triangle(edge, [&](EdgeId, EdgeId) { ++support[edge]; });
  }
  Buffer<Level> truss(graph.edge_count(), 0);
  for (uint32_t level = 0, left = graph.edge_count(); left > 0; ++level) {
    std::vector<EdgeId> queue;
    for (EdgeId edge = 0; edge < support.size(); ++edge) {
      if (truss[edge] == 0 && support[edge] == level) queue.push_back(edge);
    }
    for (size_t i = 0; i < queue.size(); ++i, --left) {
      TK_RETURN_IF_ERROR(context.Check());
      truss[queue[i]] = level + 2;
      for_each_triangle(queue[i], [&](EdgeId near, EdgeId far) {
        if (truss[near] != 0 || truss[far] != 0) return;
        if (--support[near] == level) queue.push_back(near);
        if (--support[far] == level) queue.push_back(far);
      });
    }
  }
  return truss;
}

}  // namespace tightknit
