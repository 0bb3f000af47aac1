#include "core/decomposition/triangle_supports.h"

#include <span>
#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/decomposition/list_prefetch.h"
#include "core/decomposition/vertex_loop.h"

namespace tightknit {
namespace {

// The lowest bit of a tally marks a neighbour of the centre; the others count triangles.
constexpr uint32_t kMarked = 1;

// Each triangle is met from its two higher corners. For the edge from the centre down to `lower`
// that gives the third corners above `lower`. For an edge from the centre up, the tallies give the
// third corners below the centre.
void CountRun(const Graph& graph, VertexId begin, VertexId end, uint32_t* tallies,
              TriangleSupports& supports, int32_t* corners_below) {
  const ListPrefetcher prefetcher(graph);
  int32_t* counts = supports.counts.data();
  for (VertexId center = begin; center < end; ++center) {
    EdgeId* edges = supports.edge_of_slot.data() + graph.FirstSlot(center);
    for (const VertexId member : graph.Neighbors(center)) tallies[member] = kMarked;
    for (const VertexId& lower : graph.LowerNeighbors(center)) {
      PrefetchList(graph.HigherNeighbors(prefetcher.Upcoming(&lower)));
      uint32_t shared = 0;
      EdgeId edge = graph.FirstEdge(lower);
      for (const VertexId other : graph.HigherNeighbors(lower)) {
        const uint32_t marked = tallies[other] & kMarked;
        tallies[other] += 2 * marked;
        shared += marked;
        edge += other < center ? 1 : 0;
      }
      counts[edge] = shared;
      *edges++ = edge;
    }
    EdgeId edge = graph.FirstEdge(center);
    for (const VertexId higher : graph.HigherNeighbors(center)) {
      corners_below[edge] = tallies[higher] / 2;
      *edges++ = edge++;
    }
    for (const VertexId member : graph.Neighbors(center)) tallies[member] = 0;
  }
}

}  // namespace

absl::StatusOr<TriangleSupports> CountTriangleSupports(const Graph& graph, const Context& context) {
  TriangleSupports supports = {Buffer<int32_t>(graph.edge_count()),
                               Buffer<EdgeId>(2 * size_t{graph.edge_count()})};
  Buffer<int32_t> corners_below(graph.edge_count());
  std::vector<Buffer<uint32_t>> tallies(context.threads());
  const auto count = [&](int worker, VertexId begin, VertexId end) {
    tallies[worker].resize(graph.vertex_count(), 0);
    CountRun(graph, begin, end, tallies[worker].data(), supports, corners_below.data());
  };
  TK_RETURN_IF_ERROR(ForEachVertexRun(graph, context, "truss: counting triangles", count));
  TK_RETURN_IF_ERROR(
      ParallelFor(context, graph.edge_count(), 1 << 16, [&](int, size_t begin, size_t end) {
        for (size_t edge = begin; edge < end; ++edge) supports.counts[edge] += corners_below[edge];
      }));
  return supports;
}

}  // namespace tightknit
