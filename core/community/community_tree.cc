#include "core/community/community_tree.h"

namespace tightknit {

std::optional<CommunityTree::CommunityId> CommunityTree::CommunityAt(VertexId vertex,
                                                                     uint32_t min_k) const {
  CommunityId id = Innermost(place_[vertex]);
  if (nodes_[id].level < min_k) return std::nullopt;
  while (id != 0 && nodes_[nodes_[id].parent].level >= min_k) {
    const Node& current = nodes_[id];
    id = nodes_[current.jump].level >= min_k ? current.jump : current.parent;
  }
  return id == 0 ? std::nullopt : std::optional(id);
}

std::vector<CommunityTree::CommunityId> CommunityTree::CommunitiesAt(uint32_t min_k) const {
  std::vector<CommunityId> ids;
  for (CommunityId id = 1; id < nodes_.size(); ++id) {
    if (nodes_[id].level >= min_k && nodes_[nodes_[id].parent].level < min_k) ids.push_back(id);
  }
  return ids;
}

Level CommunityTree::max_k() const { return std::ranges::max(nodes_, {}, &Node::level).level; }

Subgraph CommunityTree::AsSubgraph(CommunityId id) const {
  const Node& community = nodes_[id];
  Subgraph subgraph;
  subgraph.k = community.level;
  subgraph.vertices = order_.span().subspan(community.first_place, community.vertex_count);
  subgraph.edge_count = community.edge_count;
  subgraph.contains = [place = place_.data(), first = community.first_place,
                       count = community.vertex_count](VertexId vertex) {
    return place[vertex] - first < count;
  };
  return subgraph;
}

}  // namespace tightknit
