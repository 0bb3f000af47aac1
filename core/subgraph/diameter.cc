#include "core/subgraph/diameter.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/buffer.h"
#include "core/base/status_macros.h"
#include "core/subgraph/edge_cursor.h"

namespace tightknit {
namespace {

constexpr uint32_t kUnreached = ~uint32_t{0};
constexpr size_t kStepsBetweenChecks = 1 << 12;

// The subgraph alone, as unsorted adjacency lists over its members' places in `vertices`.
struct LocalGraph {
  Buffer<uint32_t> offsets;
  Buffer<uint32_t> neighbors;

  uint32_t size() const { return offsets.size() - 1; }
  uint32_t Degree(uint32_t vertex) const { return offsets[vertex + 1] - offsets[vertex]; }
};

absl::StatusOr<LocalGraph> Extract(const Graph& graph, const Subgraph& subgraph,
                                   const Context& context) {
  absl::flat_hash_map<VertexId, uint32_t> place(subgraph.vertices.size());
  for (const VertexId vertex : subgraph.vertices) {
    if (place.size() % kStepsBetweenChecks == 0) TK_RETURN_IF_ERROR(context.Check());
    place.emplace(vertex, place.size());
  }
  LocalGraph local;
  local.offsets.assign(place.size() + 1, 0);
  Buffer<Edge> edges;
  edges.reserve(subgraph.edge_count);
  EdgeCursor cursor(graph, subgraph);
  while (const std::optional<NumberedEdge> edge = cursor.Next()) {
    if (edges.size() % kStepsBetweenChecks == 0) TK_RETURN_IF_ERROR(context.Check());
    edges.push_back({place[edge->source], place[edge->target]});
    ++local.offsets[edges.back().source];
    ++local.offsets[edges.back().target];
  }
  std::partial_sum(local.offsets.begin(), local.offsets.end(), local.offsets.begin());
  local.neighbors.resize(2 * edges.size());
  for (size_t i = 0; i < edges.size(); ++i) {
    if (i % kStepsBetweenChecks == 0) TK_RETURN_IF_ERROR(context.Check());
    local.neighbors[--local.offsets[edges[i].source]] = edges[i].target;
    local.neighbors[--local.offsets[edges[i].target]] = edges[i].source;
  }
  return local;
}

// Fills `distance`, and returns the largest, which is kUnreached in a disconnected graph.
absl::StatusOr<uint32_t> Eccentricity(const LocalGraph& graph, uint32_t source,
                                      const Context& context, Buffer<uint32_t>& distance,
                                      Buffer<uint32_t>& queue) {
  distance.assign(graph.size(), kUnreached);
  distance[source] = 0;
  queue.assign(1, source);
  for (size_t next = 0; next < queue.size() && queue.size() < graph.size(); ++next) {
    if (next % kStepsBetweenChecks == 0) TK_RETURN_IF_ERROR(context.Check());
    const uint32_t from = queue[next];
    for (uint32_t i = graph.offsets[from]; i < graph.offsets[from + 1]; ++i) {
      const uint32_t to = graph.neighbors[i];
      if (distance[to] != kUnreached) continue;
      distance[to] = distance[from] + 1;
      queue.push_back(to);
    }
  }
  return queue.size() < graph.size() ? kUnreached : distance[queue.back()];
}

struct Bounds {
  uint32_t lower = 0;
  uint32_t upper = kUnreached;
  bool searched = false;
};

// Searches alternate between the rim, which raises the diameter found, and the centre, which lowers
// the others' upper bounds.
uint32_t PickSource(const LocalGraph& graph, const std::vector<Bounds>& bounds, bool from_rim) {
  uint32_t best = 0;
  std::pair<int64_t, int64_t> best_score = {-int64_t{kUnreached}, 0};
  for (uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    if (bounds[vertex].searched) continue;
    const std::pair<int64_t, int64_t> score = {
        from_rim ? int64_t{bounds[vertex].upper} : -int64_t{bounds[vertex].lower},
        graph.Degree(vertex)};
    if (score > best_score) {
      best_score = score;
      best = vertex;
    }
  }
  return best;
}

}  // namespace

absl::StatusOr<std::optional<uint32_t>> Diameter(const Graph& graph, const Subgraph& subgraph,
                                                 Context& context) {
  const uint64_t size = subgraph.vertices.size();
  if (size < 2) return 0;
  if (subgraph.edge_count == size * (size - 1) / 2) return 1;
  TK_ASSIGN_OR_RETURN(const MemoryLease lease,
                      context.Reserve(16 * subgraph.edge_count + 40 * size, "the diameter"));
  TK_ASSIGN_OR_RETURN(const LocalGraph local, Extract(graph, subgraph, context));

  std::vector<Bounds> bounds(size);
  Buffer<uint32_t> distance;
  Buffer<uint32_t> queue;
  uint32_t diameter = 0;
  for (bool from_rim = false;; from_rim = !from_rim) {
    const uint32_t source = PickSource(local, bounds, from_rim);
    TK_ASSIGN_OR_RETURN(const uint32_t reach,
                        Eccentricity(local, source, context, distance, queue));
    if (reach == kUnreached) return std::nullopt;
    bounds[source].searched = true;
    diameter = std::max(diameter, reach);
    // A longer path needs two ends whose eccentricity may still exceed the diameter found.
    size_t open = 0;
    for (uint32_t vertex = 0; vertex < size; ++vertex) {
      Bounds& bound = bounds[vertex];
      bound.lower = std::max({bound.lower, distance[vertex], reach - distance[vertex]});
      bound.upper = std::min(bound.upper, reach + distance[vertex]);
      open += bound.upper > diameter ? 1 : 0;
    }
    if (open < 2) return diameter;
  }
}

}  // namespace tightknit
