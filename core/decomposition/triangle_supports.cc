#include "core/decomposition/triangle_supports.h"

#include <numeric>
#include <span>
#include <vector>

#include "core/base/status_macros.h"
#include "core/decomposition/list_prefetch.h"
#include "core/decomposition/vertex_loop.h"

namespace tightknit {
namespace {

void CountRun(const Graph& graph, VertexId begin, VertexId end, uint8_t* marked,
              TriangleSupports& supports) {
  const ListPrefetcher prefetcher(graph);
  int32_t* counts = supports.counts.data();
  for (VertexId center = begin; center < end; ++center) {
    EdgeId* edges = &supports.edge_of_slot[graph.FirstSlot(center)];
    const std::span<const VertexId> members = graph.Neighbors(center);
    const std::span<const VertexId> lowers = graph.LowerNeighbors(center);
    std::iota(edges + lowers.size(), edges + members.size(), graph.FirstEdge(center));
    if (lowers.empty()) continue;
    for (const VertexId member : members) marked[member] = 1;
    for (const VertexId& lower : lowers) {
      __builtin_prefetch(graph.Neighbors(prefetcher.Upcoming(&lower)).data());
      uint32_t shared = 0;
      uint32_t from_center_on = 0;
      for (const VertexId other : graph.Neighbors(lower)) {
        shared += marked[other];
        from_center_on += other >= center ? 1 : 0;
      }
      const EdgeId edge = graph.FirstEdge(lower + 1) - from_center_on;
      counts[edge] = shared;
      *edges++ = edge;
    }
    for (const VertexId member : members) marked[member] = 0;
  }
}

}  // namespace

absl::StatusOr<TriangleSupports> CountTriangleSupports(const Graph& graph, const Context& context) {
  TriangleSupports supports = {Buffer<int32_t>(graph.edge_count()),
                               Buffer<EdgeId>(2 * size_t{graph.edge_count()})};
  std::vector<Buffer<uint8_t>> marks(context.threads());
  TK_RETURN_IF_ERROR(ForEachVertexRun(graph, context, "truss: counting triangles",
                                      [&](int worker, VertexId begin, VertexId end) {
                                        marks[worker].resize(graph.vertex_count(), 0);
                                        CountRun(graph, begin, end, marks[worker].data(), supports);
                                      }));
  return supports;
}

}  // namespace tightknit
