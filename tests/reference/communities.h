// Communities and diameters, straight from their definitions.
#pragma once

#include <compare>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "core/graph/graph.h"

namespace tightknit::reference {

struct Community {
  std::set<VertexId> vertices;
  Level k = 0;
  uint64_t edge_count = 0;

  auto operator<=>(const Community&) const = default;
};

// Entry k holds the communities at k, each with its own highest k. Entry 0 and the last are empty.
std::vector<std::set<Community>> CommunitiesByLevel(const Graph& graph,
                                                    std::span<const Level> edge_levels);

// By vertex: the fewest of `edges` on a path from one of `sources`, if there is one.
std::vector<std::optional<uint32_t>> Distances(VertexId vertex_count,
                                               const std::vector<Edge>& edges,
                                               const std::vector<VertexId>& sources);

}  // namespace tightknit::reference
