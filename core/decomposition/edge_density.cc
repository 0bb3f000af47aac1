#include "core/decomposition/edge_density.h"

#include <algorithm>
#include <vector>

#include "core/base/status_macros.h"
#include "core/decomposition/core_numbers.h"

namespace tightknit {

absl::StatusOr<Buffer<Level>> EdgeDensities(const Graph& graph, Context& context) {
  std::vector<Buffer<Level>> cores(graph.vertex_count());
  std::vector<uint32_t> local(graph.vertex_count(), 0);
  const auto mark = [&](VertexId center, uint32_t step) {
    uint32_t place = 0;
    for (const VertexId neighbor : graph.Neighbors(center)) local[neighbor] = place += step;
  };
  for (VertexId center = 0; center < graph.vertex_count(); ++center) {
    mark(center, 1);
    std::vector<Edge> edges;
    for (const VertexId neighbor : graph.Neighbors(center)) {
      edges.push_back({0, local[neighbor]});
      for (const VertexId other : graph.HigherNeighbors(neighbor)) {
        if (local[other] != 0) edges.push_back({local[neighbor], local[other]});
      }
    }
    TK_ASSIGN_OR_RETURN(cores[center],
                        CoreNumbers(Graph::FromEdges(graph.Degree(center) + 1, edges), context));
    mark(center, 0);
  }
  Buffer<Level> densities(graph.edge_count());
  for (VertexId higher = 0; higher < graph.vertex_count(); ++higher) {
    mark(higher, 1);
    for (const VertexId lower : graph.LowerNeighbors(higher)) {
      std::vector<Level> shared = {std::min(cores[lower][0], cores[higher][local[lower]])};
      uint32_t place = 0;
      for (const VertexId other : graph.Neighbors(lower)) {
        ++place;
        if (other != higher && local[other] == 0) continue;
        shared.push_back(std::min(cores[lower][place], cores[higher][local[other]]));
      }
      std::sort(shared.rbegin(), shared.rend());
      Level density = 0;
      while (density < shared.size() && shared[density] > density) ++density;
      densities[*graph.FindEdge(lower, higher)] = density;
    }
    mark(higher, 0);
  }
  return densities;
}

}  // namespace tightknit
