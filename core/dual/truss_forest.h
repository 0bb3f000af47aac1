// The index of every k-connected truss (k-CT) for every k.
//
// A k-CT is a maximal set of conceptual edges in which each lies in k - 2 triangles, any two are
// joined by a chain of triangles, and whose vertices the physical layer connects. Each (k+1)-CT
// lies inside one k-CT, so they form a forest, with one node for each distinct edge set.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/flat_array.h"
#include "core/graph/graph.h"
#include "core/subgraph/subgraph.h"

namespace tightknit {

inline constexpr Level kLowestTrussK = 3;

// Immutable, cheap to copy, thread-safe, and linear in the number of edges.
class TrussForest {
 public:
  // In [0, node_count()), in depth-first order, and the same for every build on the same graphs.
  using NodeId = uint32_t;
  static constexpr NodeId kNoNode = ~NodeId{0};

  struct Node {
    // The node's vertices are a slice of one array. Those of its child with the most edges, which
    // is the next node, are a prefix of that slice.
    uint32_t first_vertex;
    uint32_t vertex_count;
    uint32_t edge_count;
    // One past its last descendant.
    NodeId subtree_end;
    // Its place among all nodes in the order of NodesAt().
    uint32_t rank;
    // It is a k-CT for every k in [lowest_k, k].
    Level lowest_k;
    Level k;
  };

  TrussForest() = default;

  // `physical` has the same vertices as `conceptual`; if null, the graph is its own physical layer.
  // `truss_numbers` are those of `conceptual`.
  static absl::StatusOr<TrussForest> Build(const Graph& conceptual, const Graph* physical,
                                           std::span<const Level> truss_numbers, Context& context);

  // The highest k that has a k-CT, or 0. The MCTs are NodesAt(max_k()).
  Level max_k() const { return level_starts_.size() < 2 ? 0 : level_starts_.size() - 2; }
  NodeId node_count() const { return nodes_.size(); }
  const Node& node(NodeId id) const { return nodes_[id]; }

  // The k-CTs, in constant time: most vertices first, then most edges, then by lowest edge id.
  std::span<const NodeId> NodesAt(uint32_t k) const;
  // Those of them that hold all of `vertices`, in the same order.
  std::vector<NodeId> NodesHolding(uint32_t k, std::span<const VertexId> vertices) const;

  // In constant time. The result points into this object, and must not outlive it.
  Subgraph ToSubgraph(NodeId id) const;

  // The summed length of the slices that nodes take their vertices from.
  size_t place_count() const { return vertices_.size(); }
  std::span<const VertexId> Vertices(NodeId id) const {
    return vertices_.span().subspan(nodes_[id].first_vertex, nodes_[id].vertex_count);
  }
  bool Contains(NodeId id, VertexId vertex) const;
  // The smallest k-CT that has the edge, or kNoNode.
  NodeId NodeOf(EdgeId edge) const { return edge_nodes_[edge]; }
  bool OwnsEdge(NodeId id, EdgeId edge) const {
    return NodeOf(edge) >= id && NodeOf(edge) < nodes_[id].subtree_end;
  }

  // Whether arrays from outside are safe to query as a forest of `conceptual`.
  bool IsConsistent(const Graph& conceptual) const;

  template <typename Self, typename Visitor>
  static void VisitArrays(Self& self, Visitor&& visit) {
    visit("nodes", self.nodes_);
    visit("edge_nodes", self.edge_nodes_);
    visit("vertices", self.vertices_);
    visit("place_starts", self.place_starts_);
    visit("places", self.places_);
    visit("level_starts", self.level_starts_);
    visit("level_nodes", self.level_nodes_);
  }

 private:
  friend class ForestLayout;

  std::span<const uint32_t> Places(VertexId vertex) const {
    return places_.Slice(place_starts_[vertex], place_starts_[vertex + 1]);
  }
  NodeId NodeAtPlace(uint32_t place, uint32_t k) const;

  FlatArray<Node> nodes_;
  FlatArray<NodeId> edge_nodes_;
  FlatArray<VertexId> vertices_;
  // For each vertex, where it stands in `vertices_`, in rising order.
  FlatArray<uint32_t> place_starts_;
  FlatArray<uint32_t> places_;
  // For each k, its nodes.
  FlatArray<uint32_t> level_starts_;
  FlatArray<NodeId> level_nodes_;
};

}  // namespace tightknit
