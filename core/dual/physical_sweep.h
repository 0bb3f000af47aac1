// One pass of the physical layer over a forest of triangle-connected trusses, from low k to high.
//
// Where the physical layer splits a node's vertices, the edges between the pieces go, the peeler
// removes what depended on them, and the node is checked again. The sweep does not see a node fall
// apart into triangle-connected parts; the next forest shows that.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/dual/edge_fans.h"
#include "core/dual/truss_forest.h"
#include "core/dual/truss_peeler.h"
#include "core/dual/vertex_set.h"

namespace tightknit {

class PhysicalSweep {
 public:
  // `forest` was laid out from `levels`, of which none is from 3 to below `lowest_k`, and which
  // `fans` reads. Everything must outlive this.
  PhysicalSweep(const Incidence& conceptual, const Graph& physical, const TrussForest& forest,
                std::span<Level> levels, Level lowest_k, EdgeFans& fans, const Context& context);

  // Declares that only the nodes of these edges may differ from nodes that an earlier sweep found
  // whole. The others are then checked only if they lose vertices.
  void TrustAllBut(std::span<const EdgeId> edges);

  // Lowers the levels. If `stop_at_first`, returns as soon as found_truss() is true.
  absl::Status Run(bool stop_at_first);

  // Whether a node of the lowest level is a connected truss as it stands.
  bool found_truss() const { return found_truss_; }
  // By node: the lowest level that one of its own edges now has.
  Buffer<Level>& lowest_levels() { return lowest_levels_; }
  bool lowered_any() const { return lowered_any_; }

 private:
  using NodeId = TrussForest::NodeId;
  struct alignas(64) Scratch {
    std::optional<VertexSet> members;
    std::vector<EdgeId> crossing;
    bool found_whole = false;
  };

  absl::Status SweepLevel(bool stop_at_first);
  absl::Status AddShrunkNodes(std::vector<NodeId>& pending);
  void Check(NodeId node, Scratch& scratch);
  void SelectMembers(NodeId node, VertexSet& members) const;
  bool DropBareMembers(NodeId node, const VertexSet& members);
  bool IsLive(NodeId node, EdgeId edge) const {
    return levels_[edge] >= k_ && forest_.OwnsEdge(node, edge);
  }

  const Incidence& conceptual_;
  const Graph& physical_;
  const TrussForest& forest_;
  std::span<const Level> levels_;
  const Level lowest_k_;
  EdgeFans& fans_;
  const Context& context_;
  TrussPeeler peeler_;
  Level k_ = 0;
  // The nodes of this level by id, once they are needed.
  std::vector<NodeId> sorted_level_;
  // By node: the wave of removals that its last check saw, if it has had one.
  std::vector<std::optional<uint32_t>> checked_at_;
  Buffer<uint8_t> is_pending_;
  // By place in the forest's vertex lists: whether the vertex has lost all its edges there.
  Buffer<uint8_t> is_bare_;
  Buffer<Level> lowest_levels_;
  std::vector<Scratch> scratches_;
  bool found_truss_ = false;
  bool lowered_any_ = false;
};

}  // namespace tightknit
