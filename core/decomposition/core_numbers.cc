#include "core/decomposition/core_numbers.h"

#include <algorithm>
#include <numeric>

#include "core/base/status_macros.h"

namespace tightknit {

// Peels a whole level at a time. A vertex is scanned once for each level up to its core number,
// which is at most its degree, so the scans are linear too.
absl::StatusOr<Buffer<Level>> CoreNumbers(const Graph& graph, Context& context) {
  constexpr size_t kVerticesBetweenChecks = 1 << 12;
  const VertexId size = graph.vertex_count();
  TK_ASSIGN_OR_RETURN(const MemoryLease lease,
                      context.Reserve(size_t{14} * size, "the core decomposition"));
  Buffer<Level> cores(size);
  Buffer<int32_t> degree(size);
  Buffer<VertexId> alive(size);
  Buffer<VertexId> queue(size_t{size} + 1);
  std::iota(alive.begin(), alive.end(), 0);
  for (VertexId vertex = 0; vertex < size; ++vertex) degree[vertex] = graph.Degree(vertex);

  size_t head = 0;
  size_t tail = 0;
  for (int32_t level = 0; tail < size; ++level) {
    size_t kept = 0;
    for (const VertexId vertex : alive) {
      queue[tail] = vertex;
      tail += degree[vertex] == level ? 1 : 0;
      alive[kept] = vertex;
      kept += degree[vertex] > level ? 1 : 0;
    }
    alive.resize(kept);
    for (; head < tail; ++head) {
      if (head % kVerticesBetweenChecks == 0) TK_RETURN_IF_ERROR(context.Check());
      cores[queue[head]] = level;
      // A peeled vertex's degree keeps falling, so it meets the level only once.
      for (const VertexId neighbor : graph.Neighbors(queue[head])) {
        queue[tail] = neighbor;
        tail += --degree[neighbor] == level ? 1 : 0;
      }
    }
  }
  return cores;
}

absl::StatusOr<Buffer<Level>> EdgeCoreNumbers(const Graph& graph, Context& context) {
  TK_ASSIGN_OR_RETURN(const Buffer<Level> cores, CoreNumbers(graph, context));
  Buffer<Level> levels(graph.edge_count());
  graph.ForEachEdge([&](EdgeId edge, VertexId lower, VertexId higher) {
    levels[edge] = std::min(cores[lower], cores[higher]);
  });
  return levels;
}

}  // namespace tightknit
