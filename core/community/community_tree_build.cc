// Builds a CommunityTree from the merges of a maximum spanning forest.
#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "core/base/buffer.h"
#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/community/community_tree.h"
#include "core/community/spanning_merges.h"

namespace tightknit {
namespace {

using Node = CommunityTree::Node;
using CommunityId = CommunityTree::CommunityId;

struct Layout {
  Buffer<Node> nodes;
  Buffer<VertexId> order;
  Buffer<uint32_t> place;
  Buffer<CommunityId> joiner;
};

// Walks the merges from the last, so that each is met after the one above it. Merges of one level
// that sit on each other become one node. The larger part goes first, which puts a community's
// densest heart at the start of its slice.
Layout LayOut(VertexId size, std::span<const Merge> merges) {
  constexpr uint32_t kUnplaced = ~uint32_t{0};
  struct Slot {
    uint32_t first_place;
    CommunityId above;
  };
  Layout layout = {{Node{0, 0, 0, 0, size, 0}},
                   Buffer<VertexId>(size),
                   Buffer<uint32_t>(size, kUnplaced),
                   Buffer<CommunityId>(size_t{size} + 1, 0)};
  Buffer<Slot> slots(merges.size(), {kUnplaced, 0});
  const auto put = [&](uint32_t part, Slot slot) {
    if (part >= size) {
      slots[part - size] = slot;
    } else {
      layout.place[part] = slot.first_place;
      layout.order[slot.first_place] = part;
    }
  };

  uint32_t next_free = 0;
  for (size_t i = merges.size(); i-- > 0;) {
    const Merge& merge = merges[i];
    auto [first_place, id] = slots[i];
    if (first_place == kUnplaced) first_place = std::exchange(next_free, next_free + merge.size);
    if (layout.nodes[id].level != merge.level) {
      layout.nodes.push_back({merge.level, id, 0, first_place, merge.size, 0});
      id = layout.nodes.size() - 1;
    }
    layout.joiner[first_place + merge.larger_size] = id;
    put(merge.larger_part, {first_place, id});
    put(merge.smaller_part, {first_place + merge.larger_size, id});
  }
  for (VertexId vertex = 0; next_free < size; ++vertex) {
    if (layout.place[vertex] == kUnplaced) put(vertex, {next_free++, 0});
  }
  return layout;
}

void NumberLargestFirst(Layout& layout) {
  // The root keeps id 0, as it was made first and no node is larger.
  std::vector<uint64_t> keys(layout.nodes.size());
  for (CommunityId id = 0; id < keys.size(); ++id) {
    keys[id] = uint64_t{~layout.nodes[id].vertex_count} << 32 | id;
  }
  std::sort(keys.begin(), keys.end());
  std::vector<CommunityId> new_id(keys.size());
  Buffer<Node> nodes(keys.size());
  for (CommunityId id = 0; id < keys.size(); ++id) {
    const auto old_id = static_cast<CommunityId>(keys[id]);
    new_id[old_id] = id;
    nodes[id] = layout.nodes[old_id];
    nodes[id].parent = new_id[nodes[id].parent];
  }
  layout.nodes = std::move(nodes);
  for (CommunityId& id : layout.joiner) id = new_id[id];
}

// Skew-binary jumps: two equal jumps in a row are covered by one from the child below them.
void AddJumps(std::span<Node> nodes) {
  std::vector<uint32_t> depth(nodes.size());
  for (CommunityId id = 1; id < nodes.size(); ++id) {
    const CommunityId parent = nodes[id].parent;
    const CommunityId once = nodes[parent].jump;
    const CommunityId twice = nodes[once].jump;
    depth[id] = depth[parent] + 1;
    nodes[id].jump = depth[parent] - depth[once] == depth[once] - depth[twice] ? twice : parent;
  }
}

// Counts each edge at the lowest node that holds both its ends, then sums upwards. Most edges have
// the level of their lower end's innermost community, which is then that node.
absl::Status CountEdges(const Graph& graph, std::span<const Level> levels,
                        std::span<const uint32_t> place, const RangeMinimum& joiner,
                        const Context& context, std::span<Node> nodes) {
  std::vector<Buffer<uint32_t>> counts(context.threads());
  const auto count_run = [&](int worker, size_t begin, size_t end) {
    Buffer<uint32_t>& count = counts[worker];
    count.resize(nodes.size(), 0);
    // Each as the lower end's place and the higher end.
    Buffer<Edge> others(graph.FirstEdge(end) - graph.FirstEdge(begin) + 1);
    size_t other_count = 0;
    const Level* level = levels.data() + graph.FirstEdge(begin);
    for (VertexId lower = begin; lower < end; ++lower) {
      const uint32_t from = place[lower];
      const CommunityId innermost = std::max(joiner[from], joiner[from + 1]);
      const uint32_t innermost_level = nodes[innermost].level;
      const size_t others_before = other_count;
      for (const VertexId higher : graph.HigherNeighbors(lower)) {
        others[other_count] = {from, higher};
        other_count += *level++ != innermost_level ? 1 : 0;
      }
      count[innermost] += graph.HigherDegree(lower) - (other_count - others_before);
    }
    for (const auto [from, higher] : std::span(others).first(other_count)) {
      ++count[joiner.Minimum(std::min(from, place[higher]) + 1, std::max(from, place[higher]))];
    }
  };
  TK_RETURN_IF_ERROR(ParallelFor(context, graph.vertex_count(), 512, count_run));
  for (const Buffer<uint32_t>& count : counts) {
    for (CommunityId id = 0; id < count.size(); ++id) nodes[id].edge_count += count[id];
  }
  for (CommunityId id = nodes.size() - 1; id > 0; --id) {
    nodes[nodes[id].parent].edge_count += nodes[id].edge_count;
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<CommunityTree> CommunityTree::Build(const Graph& graph,
                                                   std::span<const Level> edge_levels,
                                                   Context& context) {
  TK_ASSIGN_OR_RETURN(
      const MemoryLease lease,
      context.Reserve(size_t{8} * graph.edge_count() + size_t{56} * graph.vertex_count(),
                      "building a community index"));
  Layout layout;
  {
    TK_ASSIGN_OR_RETURN(const Buffer<Merge> merges, SpanningMerges(graph, edge_levels, context));
    layout = LayOut(graph.vertex_count(), merges);
  }
  NumberLargestFirst(layout);
  AddJumps(layout.nodes);

  CommunityTree tree;
  tree.joiner_ = RangeMinimum(std::move(layout.joiner));
  TK_RETURN_IF_ERROR(
      CountEdges(graph, edge_levels, layout.place, tree.joiner_, context, layout.nodes));
  tree.nodes_ = FlatArray(std::move(layout.nodes));
  tree.order_ = FlatArray(std::move(layout.order));
  tree.place_ = FlatArray(std::move(layout.place));
  return tree;
}

}  // namespace tightknit
