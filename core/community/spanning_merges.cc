#include "core/community/spanning_merges.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"

namespace tightknit {
namespace {

// Edges by falling level, and by id within one level.
struct SortedEdges {
  Buffer<Edge> edges;
  // Indexed by level.
  std::vector<uint32_t> level_end;
};

// A counting sort in which each worker takes one run of vertices.
absl::StatusOr<SortedEdges> SortByLevel(const Graph& graph, std::span<const Level> levels,
                                        const Context& context) {
  const int runs = context.threads();
  std::vector<VertexId> run_start(runs + 1, graph.vertex_count());
  for (int run = 0; run < runs; ++run)
    run_start[run] = graph.Ends(levels.size() * run / runs).source;
  Level highest = 0;
  for (const Level level : levels) highest = std::max(highest, level);

  std::vector<std::vector<uint32_t>> cursors(runs);
  RunWorkers(runs, [&](int run) {
    std::vector<uint32_t> counts(highest + 1);
    const EdgeId end = graph.FirstEdge(run_start[run + 1]);
    for (EdgeId edge = graph.FirstEdge(run_start[run]); edge < end; ++edge) ++counts[levels[edge]];
    cursors[run] = std::move(counts);
  });
  SortedEdges sorted = {Buffer<Edge>(levels.size()), std::vector<uint32_t>(highest + 1)};
  for (uint32_t level = highest, end = 0; level > 0; --level) {
    for (std::vector<uint32_t>& cursor : cursors) end += std::exchange(cursor[level], end);
    sorted.level_end[level] = end;
  }
  RunWorkers(runs, [&](int run) {
    // A copy, so that no two workers write to one cache line.
    std::vector<uint32_t> cursor = cursors[run];
    const Level* level = levels.data() + graph.FirstEdge(run_start[run]);
    for (VertexId lower = run_start[run]; lower < run_start[run + 1]; ++lower) {
      for (const VertexId higher : graph.HigherNeighbors(lower)) {
        sorted.edges[cursor[*level++]++] = {lower, higher};
      }
    }
  });
  TK_RETURN_IF_ERROR(context.Check());
  return sorted;
}

}  // namespace

absl::StatusOr<Buffer<Merge>> SpanningMerges(const Graph& graph, std::span<const Level> edge_levels,
                                             Context& context) {
  Buffer<Merge> merges;
  if (edge_levels.empty()) return merges;
  TK_ASSIGN_OR_RETURN(const SortedEdges sorted, SortByLevel(graph, edge_levels, context));

  const VertexId size = graph.vertex_count();
  struct Part {
    uint32_t id;
    uint32_t size;
  };
  Buffer<VertexId> parent(size);
  Buffer<Part> part_of_root(size);
  for (VertexId vertex = 0; vertex < size; ++vertex) {
    parent[vertex] = vertex;
    part_of_root[vertex] = {vertex, 1};
  }
  const auto find = [&](VertexId vertex) {
    VertexId root = parent[parent[vertex]];
    while (parent[root] != root) root = parent[root] = parent[parent[root]];
    return parent[vertex] = root;
  };

  merges.reserve(size);
  uint32_t next = 0;
  for (uint32_t level = sorted.level_end.size() - 1; level > 0; --level) {
    TK_RETURN_IF_ERROR(context.Check());
    for (const uint32_t end = sorted.level_end[level]; next < end; ++next) {
      VertexId larger = find(sorted.edges[next].target);
      VertexId smaller = find(sorted.edges[next].source);
      if (larger == smaller) continue;
      if (part_of_root[larger].size < part_of_root[smaller].size) std::swap(larger, smaller);
      const Part kept = part_of_root[larger];
      const Part joined = part_of_root[smaller];
      parent[smaller] = larger;
      part_of_root[larger] = {size + static_cast<uint32_t>(merges.size()), kept.size + joined.size};
      merges.push_back({kept.id, joined.id, kept.size, kept.size + joined.size, level});
    }
  }
  return merges;
}

}  // namespace tightknit
