#include "tests/reference/connected_trusses.h"

#include <algorithm>
#include <map>
#include <vector>

#include "tests/reference/components.h"

namespace tightknit::reference {
namespace {

using Vertices = std::set<VertexId>;

Edge Between(VertexId first, VertexId second) {
  return {std::min(first, second), std::max(first, second)};
}

// The components of `layer` on `vertices`, without the lone vertices.
std::vector<Vertices> PiecesOf(const Graph& layer, const Vertices& vertices) {
  std::vector<Edge> edges;
  for (const VertexId vertex : vertices) {
    for (const VertexId higher : layer.HigherNeighbors(vertex)) {
      if (vertices.contains(higher)) edges.push_back({vertex, higher});
    }
  }
  return Components(edges);
}

// For each edge, the third vertices of its triangles within `edges`.
std::map<Edge, std::vector<VertexId>> Triangles(const EdgeSet& edges) {
  std::map<VertexId, Vertices> neighbors;
  for (const auto& [source, target] : edges) {
    neighbors[source].insert(target);
    neighbors[target].insert(source);
  }
  std::map<Edge, std::vector<VertexId>> triangles;
  for (const Edge& edge : edges) {
    std::ranges::set_intersection(neighbors[edge.source], neighbors[edge.target],
                                  std::back_inserter(triangles[edge]));
  }
  return triangles;
}

std::vector<EdgeSet> SplitBySupport(const EdgeSet& edges, uint32_t k) {
  EdgeSet kept;
  for (const auto& [edge, thirds] : Triangles(edges)) {
    if (thirds.size() + 2 >= k) kept.insert(edge);
  }
  return {kept};
}

std::vector<EdgeSet> SplitByTriangles(EdgeSet edges) {
  const auto triangles = Triangles(edges);
  std::vector<EdgeSet> parts;
  while (!edges.empty()) {
    std::vector<Edge> reached = {edges.extract(edges.begin()).value()};
    for (size_t i = 0; i < reached.size(); ++i) {
      const Edge edge = reached[i];
      for (const VertexId third : triangles.at(edge)) {
        for (const Edge side : {Between(edge.source, third), Between(edge.target, third)}) {
          if (edges.erase(side) > 0) reached.push_back(side);
        }
      }
    }
    parts.emplace_back(reached.begin(), reached.end());
  }
  return parts;
}

std::vector<EdgeSet> SplitByPhysical(const EdgeSet& edges, const Graph& physical) {
  std::vector<EdgeSet> parts;
  for (const Vertices& piece : PiecesOf(physical, EndsOf(edges))) {
    EdgeSet& part = parts.emplace_back();
    for (const Edge& edge : edges) {
      if (piece.contains(edge.source) && piece.contains(edge.target)) part.insert(edge);
    }
  }
  return parts;
}

// The sets that pass all three tests unchanged. Each test cuts a set into parts, and keeps together
// whatever satisfies the definition, so what is left is maximal.
template <typename Set, typename Test>
std::set<Set> Stable(const Set& everything, Test apply_test) {
  std::set<Set> stable;
  std::vector<Set> pending = {everything};
  while (!pending.empty()) {
    const Set set = pending.back();
    pending.pop_back();
    if (set.empty()) continue;
    std::vector<Set> parts = {set};
    for (int test = 0; test < 3 && parts == std::vector{set}; ++test) parts = apply_test(test, set);
    if (parts == std::vector{set}) {
      stable.insert(set);
    } else {
      pending.insert(pending.end(), parts.begin(), parts.end());
    }
  }
  return stable;
}

}  // namespace

std::set<VertexId> EndsOf(const EdgeSet& edges) {
  Vertices ends;
  for (const auto& [source, target] : edges) ends.insert({source, target});
  return ends;
}

std::set<EdgeSet> ConnectedTrusses(const Graph& conceptual, const Graph& physical, uint32_t k) {
  EdgeSet all;
  conceptual.ForEachEdge([&](EdgeId, VertexId u, VertexId v) { all.insert({u, v}); });
  return Stable(all, [&](int test, const EdgeSet& edges) {
    if (test == 0) return SplitBySupport(edges, k);
    return test == 1 ? SplitByTriangles(edges) : SplitByPhysical(edges, physical);
  });
}

std::set<std::set<VertexId>> ConnectedCores(const Graph& conceptual, const Graph& physical,
                                            uint32_t k) {
  Vertices all;
  for (VertexId vertex = 0; vertex < conceptual.vertex_count(); ++vertex) all.insert(vertex);
  return Stable(all, [&](int test, const Vertices& vertices) {
    if (test > 0) return PiecesOf(test == 1 ? conceptual : physical, vertices);
    Vertices kept;
    for (const VertexId vertex : vertices) {
      const auto is_member = [&](VertexId other) { return vertices.contains(other); };
      if (std::ranges::count_if(conceptual.Neighbors(vertex), is_member) >= k) kept.insert(vertex);
    }
    return std::vector{kept};
  });
}

}  // namespace tightknit::reference
