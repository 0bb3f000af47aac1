// The part of a graph that a search works on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/graph/graph.h"

namespace tightknit::clique {

// Sorted adjacency lists, with the vertices in the order of peeling by degree: dense parts come
// last, and no vertex has more higher neighbours than the largest core number. Unlike a Graph, it
// is filled in place, by loops that can stop at any moment, and counts against the memory limit.
struct CoreGraph {
  explicit CoreGraph(Context& context) : lease(context) {}

  // Sizes every array; the caller fills them.
  absl::Status Allocate(size_t vertices, size_t edges) {
    absl::Status status =
        lease.Resize((3 * vertices + 2 * edges) * sizeof(VertexId), "the dense part of the graph");
    if (!status.ok()) return status;
    original.resize(vertices);
    higher_degree.resize(vertices);
    offsets.assign(vertices + 1, 0);
    neighbors.resize(2 * edges);
    return status;
  }

  VertexId vertex_count() const { return original.size(); }
  size_t edge_count() const { return neighbors.size() / 2; }
  std::span<const VertexId> Neighbors(VertexId vertex) const {
    return {neighbors.data() + offsets[vertex], neighbors.data() + offsets[vertex + 1]};
  }
  std::span<const VertexId> HigherNeighbors(VertexId vertex) const {
    return Neighbors(vertex).last(higher_degree[vertex]);
  }
  uint32_t MaxHigherDegree() const {
    return higher_degree.empty() ? 0 : std::ranges::max(higher_degree);
  }

  std::vector<VertexId> OriginalIds(std::span<const VertexId> vertices) const {
    std::vector<VertexId> ids(vertices.size());
    std::ranges::transform(vertices, ids.begin(), [&](VertexId id) { return original[id]; });
    return ids;
  }

  MemoryLease lease;
  // Each vertex's id in the whole graph.
  Buffer<VertexId> original;
  Buffer<uint32_t> higher_degree;
  Buffer<uint32_t> offsets;
  Buffer<VertexId> neighbors;
};

// Calls `visit(i)` for each `members[i]` that is in `others`, in order. Both lists must rise.
template <typename Visitor>
void FindCommon(std::span<const VertexId> members, std::span<const VertexId> others,
                Visitor&& visit) {
  // Stepping through a far longer list would make hubs quadratic.
  const bool search_members = members.size() > 16 * others.size();
  const bool search_others = others.size() > 16 * members.size();
  auto member = members.begin();
  auto other = others.begin();
  while (member != members.end() && other != others.end()) {
    if (*member < *other) {
      member = search_members ? std::lower_bound(member, members.end(), *other) : member + 1;
    } else if (*other < *member) {
      other = search_others ? std::lower_bound(other, others.end(), *member) : other + 1;
    } else {
      visit(static_cast<size_t>(member++ - members.begin()));
    }
  }
}

}  // namespace tightknit::clique
