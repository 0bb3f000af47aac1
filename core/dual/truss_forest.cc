#include "core/dual/truss_forest.h"

#include <algorithm>
#include <tuple>

#include "core/dual/refinement.h"

namespace tightknit {

absl::StatusOr<TrussForest> TrussForest::Build(const Graph& conceptual, const Graph* physical,
                                               std::span<const Level> truss_numbers,
                                               Context& context) {
  return RefineToForest(conceptual, physical, truss_numbers, kLowestTrussK, context);
}

std::span<const TrussForest::NodeId> TrussForest::NodesAt(uint32_t k) const {
  if (k < kLowestTrussK || k > max_k()) return {};
  return level_nodes_.Slice(level_starts_[k], level_starts_[k + 1]);
}

bool TrussForest::Contains(NodeId id, VertexId vertex) const {
  const std::span<const uint32_t> places = Places(vertex);
  const auto place = std::ranges::lower_bound(places, nodes_[id].first_vertex);
  return place != places.end() && *place - nodes_[id].first_vertex < nodes_[id].vertex_count;
}

// The k-CT whose slice covers `place`, or kNoNode. Nodes are sorted by (first_vertex, k).
TrussForest::NodeId TrussForest::NodeAtPlace(uint32_t place, uint32_t k) const {
  const Node* path_end = std::ranges::upper_bound(nodes_, place, {}, &Node::first_vertex);
  if (path_end == nodes_.begin()) return kNoNode;
  const uint32_t first = (path_end - 1)->first_vertex;
  const Node* found = std::partition_point(nodes_.begin(), path_end, [&](const Node& node) {
    return node.first_vertex < first || node.k < k;
  });
  if (found == path_end || found->lowest_k > k || place - first >= found->vertex_count) {
    return kNoNode;
  }
  return found - nodes_.begin();
}

std::vector<TrussForest::NodeId> TrussForest::NodesHolding(
    uint32_t k, std::span<const VertexId> vertices) const {
  const std::span<const NodeId> level = NodesAt(k);
  if (vertices.empty()) return {level.begin(), level.end()};
  const auto holds_all = [&](NodeId id) {
    return std::ranges::all_of(vertices, [&](VertexId vertex) { return Contains(id, vertex); });
  };
  const std::span<const uint32_t> places = Places(
      std::ranges::min(vertices, {}, [&](VertexId vertex) { return Places(vertex).size(); }));
  std::vector<NodeId> found;
  if (level.size() <= places.size()) {
    std::ranges::copy_if(level, std::back_inserter(found), holds_all);
    return found;
  }
  for (const uint32_t place : places) {
    const NodeId id = NodeAtPlace(place, k);
    if (id != kNoNode && holds_all(id)) found.push_back(id);
  }
  std::ranges::sort(found, {}, [&](NodeId id) { return nodes_[id].rank; });
  return found;
}

Subgraph TrussForest::ToSubgraph(NodeId id) const {
  Subgraph subgraph;
  subgraph.k = nodes_[id].k;
  subgraph.vertices = Vertices(id);
  subgraph.edge_count = nodes_[id].edge_count;
  subgraph.contains = [this, id](VertexId vertex) { return Contains(id, vertex); };
  subgraph.owns_edge = [this, id](EdgeId edge) { return OwnsEdge(id, edge); };
  return subgraph;
}

bool TrussForest::IsConsistent(const Graph& conceptual) const {
  const auto divides = [](const FlatArray<uint32_t>& starts, size_t total) {
    return !starts.empty() && starts[0] == 0 && starts[starts.size() - 1] == total &&
           std::ranges::is_sorted(starts);
  };
  if (edge_nodes_.size() != conceptual.edge_count() || nodes_.size() > edge_nodes_.size() ||
      places_.size() != vertices_.size() ||
      place_starts_.size() != size_t{conceptual.vertex_count()} + 1 ||
      level_starts_.size() > size_t{1} << 16 || !divides(place_starts_, places_.size()) ||
      !divides(level_starts_, level_nodes_.size())) {
    return false;
  }
  const auto is_sound = [&](const Node& node) {
    return node.vertex_count > 0 && node.edge_count <= edge_nodes_.size() &&
           size_t{node.first_vertex} + node.vertex_count <= vertices_.size() &&
           node.subtree_end <= nodes_.size();
  };
  const auto order = [](const Node& node) { return std::tuple(node.first_vertex, node.k); };
  if (!std::ranges::all_of(nodes_, is_sound) || !std::ranges::is_sorted(nodes_, {}, order) ||
      !std::ranges::all_of(level_nodes_, [&](NodeId id) { return id < nodes_.size(); })) {
    return false;
  }
  for (uint32_t k = kLowestTrussK; k <= max_k(); ++k) {
    const auto spans_k = [&](NodeId id) { return nodes_[id].lowest_k <= k && k <= nodes_[id].k; };
    if (NodesAt(k).empty() || !std::ranges::all_of(NodesAt(k), spans_k)) return false;
  }
  // The places must be the exact inverse of the vertex lists.
  for (VertexId vertex = 0; vertex < conceptual.vertex_count(); ++vertex) {
    size_t next = 0;
    for (const uint32_t place : Places(vertex)) {
      if (place < next || place >= vertices_.size() || vertices_[place] != vertex) return false;
      next = size_t{place} + 1;
    }
  }
  return true;
}

}  // namespace tightknit
