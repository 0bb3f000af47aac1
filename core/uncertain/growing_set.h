// A vertex set that grows and shrinks like a stack, and knows what each neighbour would add to it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/buffer.h"
#include "core/uncertain/pacer.h"
#include "core/uncertain/top_list.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

// An outside neighbour of a set, and the weight of its edges into the set.
struct Candidate {
  Weight gain;
  VertexId vertex;

  // Greater is better. Among equals the higher id wins, which has the higher degree.
  auto operator<=>(const Candidate&) const = default;
};

// Push and Pop cost the vertex's degree, and are charged to the pacer. For one thread.
class GrowingSet {
 public:
  static absl::StatusOr<GrowingSet> Create(const WeightedGraph& graph, int max_size, Pacer& pacer,
                                           Context& context);

  void Push(VertexId vertex);
  void Pop();
  // Makes the set `vertices`, pushed from last to first, keeping what it can of the present one.
  void Assign(std::span<const VertexId> vertices);
  // Keeps a non-member from ever being a candidate.
  void Ban(VertexId vertex) { cells_[vertex].gain -= kTaken; }

  int size() const { return members_.size(); }
  const std::vector<VertexId>& members() const { return members_; }
  Weight weight() const { return weight_; }
  size_t edge_count() const { return edge_count_; }
  // The set with one more vertex, in no order.
  std::vector<VertexId> With(VertexId vertex) const;

  // Negative for members and banned vertices.
  Weight Gain(VertexId vertex) const { return cells_[vertex].gain; }
  // The weight of a member's edges inside the set.
  Weight InnerDegree(int position) const { return cells_[members_[position]].gain + kTaken; }
  // How many members the vertex is joined to.
  uint32_t LinkCount(VertexId vertex) const { return cells_[vertex].link_count; }

  // Calls `visit(position, weight)` for each edge from the vertex to a member.
  template <typename Visitor>
  void ForEachLink(VertexId vertex, Visitor&& visit) const {
    for (uint32_t link = cells_[vertex].last_link; link != 0; link = links_[link].previous) {
      visit(links_[link].position, Weight{links_[link].weight});
    }
  }

  // Calls `visit(candidate)` once for each that gains at least `min_gain`.
  template <typename Visitor>
  void ForEachCandidate(Weight min_gain, Visitor&& visit) const {
    if (min_gain < 0) min_gain = 0;
    // The first few members cannot supply the gain by themselves.
    int first = 0;
    while (first < size() && (first + 1) * graph_.max_weight() < min_gain) ++first;
    const uint32_t end = first_link_[size()];
    for (uint32_t link = first_link_[first]; link < end; ++link) {
      const Cell& cell = cells_[links_[link].vertex];
      if (cell.gain >= min_gain && cell.last_link == link) {
        visit(Candidate{cell.gain, links_[link].vertex});
      }
    }
    pacer_.Spend(1 + end - first_link_[first]);
  }

  size_t MaxCandidates() const { return first_link_.back(); }
  // The best `limit` candidates that gain at least `min_gain`, best first.
  std::vector<Candidate> BestCandidates(Weight min_gain, size_t limit) const;

  // Adds the best candidate until the set has `target_size` vertices; false if it cannot.
  bool GrowGreedily(int target_size);
  WeightedSet ToWeightedSet() const;

  // Whether the set is connected once the candidate has replaced the member at `position`.
  bool IsConnectedAfterSwap(int position, VertexId candidate);

 private:
  static constexpr Weight kTaken = Weight{1} << 61;

  struct Cell {
    Weight gain;
    uint32_t last_link;
    uint32_t link_count;
  };
  // An arc from the member at `position` to `vertex`. Link 0 ends a chain.
  struct Link {
    VertexId vertex;
    uint32_t previous;
    uint32_t weight;
    int position;
  };

  GrowingSet(const WeightedGraph& graph, size_t max_links, Pacer& pacer, MemoryLease lease);

  const WeightedGraph& graph_;
  Pacer& pacer_;
  MemoryLease lease_;
  Buffer<Cell> cells_;
  Buffer<Link> links_;
  std::vector<VertexId> members_;
  std::vector<uint32_t> first_link_ = {1};
  Weight weight_ = 0;
  size_t edge_count_ = 0;
  std::vector<uint8_t> reached_;
  std::vector<int> queue_;
};

}  // namespace tightknit::uncertain
