// A set of vertices, and the pieces into which a layer's edges among them divide it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/graph/graph.h"

namespace tightknit {

// Made once for a graph and filled again and again, each time at a cost that follows the set.
class VertexSet {
 public:
  struct Pieces {
    // By member: a label below size(), equal within a piece.
    Buffer<uint32_t> labels;
    uint32_t count = 0;
    // The label of a piece that is likely to be the largest.
    uint32_t main_label = 0;
  };

  explicit VertexSet(VertexId vertex_count) : indexes_(vertex_count, kNoVertex) {}

  void Clear();
  // `vertex` is no member yet.
  void Add(VertexId vertex) {
    indexes_[vertex] = members_.size();
    members_.push_back(vertex);
  }
  void Assign(std::span<const VertexId> vertices);

  uint32_t size() const { return members_.size(); }
  const std::vector<VertexId>& members() const { return members_; }
  // Where the vertex stands in members(), or kNoVertex.
  uint32_t IndexOf(VertexId vertex) const { return indexes_[vertex]; }

  // Calls `visit(index in members(), index in Neighbors(vertex))` for the neighbours that are
  // members, until it returns true. Returns whether it did. A hub does not pay for its whole list.
  template <typename Visitor>
  bool AnyNeighbor(const Graph& layer, VertexId vertex, Visitor&& visit) const {
    const std::span<const VertexId> neighbors = layer.Neighbors(vertex);
    if (neighbors.size() / kSearchCost <= members_.size()) {
      // From the top, since vertices of high degree are the likeliest members.
      for (uint32_t i = neighbors.size(); i-- > 0;) {
        const uint32_t index = indexes_[neighbors[i]];
        if (index != kNoVertex && visit(index, i)) return true;
      }
      return false;
    }
    for (uint32_t index = 0; index < size(); ++index) {
      const auto found = std::ranges::lower_bound(neighbors, members_[index]);
      if (found == neighbors.end() || *found != members_[index]) continue;
      if (visit(index, static_cast<uint32_t>(found - neighbors.begin()))) return true;
    }
    return false;
  }

  // Links each member to two neighbours, which usually forms one large piece, and then scans only
  // the members outside that piece.
  absl::StatusOr<Pieces> Split(const Graph& layer, const Context& context) const;

 private:
  static constexpr size_t kSearchCost = 16;

  Buffer<uint32_t> indexes_;
  std::vector<VertexId> members_;
};

}  // namespace tightknit
