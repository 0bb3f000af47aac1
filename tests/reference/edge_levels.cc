#include "tests/reference/edge_levels.h"

#include <algorithm>
#include <set>

namespace tightknit::reference {
namespace {

using VertexSet = std::set<VertexId>;

// Entry k is the k-core of the subgraph induced by `vertices`. The last entry is empty.
std::vector<VertexSet> AllCores(const Graph& graph, VertexSet vertices) {
  std::vector<VertexSet> cores;
  for (std::ptrdiff_t k = 0; !vertices.empty(); ++k) {
    for (bool removed = true; removed;) {
      const VertexSet before = vertices;
      removed = std::erase_if(vertices, [&](VertexId vertex) {
                  return std::ranges::count_if(graph.Neighbors(vertex), [&](VertexId neighbor) {
                           return before.contains(neighbor);
                         }) < k;
                }) > 0;
    }
    cores.push_back(vertices);
  }
  return cores;
}

}  // namespace

std::vector<Level> EdgeDensities(const Graph& graph) {
  std::vector<std::vector<VertexSet>> cores;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    VertexSet closed(graph.Neighbors(vertex).begin(), graph.Neighbors(vertex).end());
    closed.insert(vertex);
    cores.push_back(AllCores(graph, closed));
  }
  std::vector<Level> levels(graph.edge_count());
  graph.ForEachEdge([&](EdgeId edge, VertexId u, VertexId v) {
    for (Level k = 0; k < std::min(cores[u].size(), cores[v].size()); ++k) {
      const auto shared =
          std::ranges::count_if(cores[u][k], [&](VertexId w) { return cores[v][k].contains(w); });
      if (shared >= k) levels[edge] = k;
    }
  });
  return levels;
}

std::vector<Level> EdgeCoreNumbers(const Graph& graph) {
  VertexSet all;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) all.insert(vertex);
  const std::vector<VertexSet> cores = AllCores(graph, all);
  std::vector<Level> levels(graph.edge_count());
  graph.ForEachEdge([&](EdgeId edge, VertexId u, VertexId v) {
    for (size_t k = 0; k < cores.size(); ++k) {
      if (cores[k].contains(u) && cores[k].contains(v)) levels[edge] = k;
    }
  });
  return levels;
}

std::vector<Level> TrussNumbers(const Graph& graph) {
  std::vector<std::vector<bool>> kept(graph.vertex_count(),
                                      std::vector<bool>(graph.vertex_count()));
  graph.ForEachEdge([&](EdgeId, VertexId u, VertexId v) { kept[u][v] = kept[v][u] = true; });
  std::vector<Level> levels(graph.edge_count());
  size_t left = graph.edge_count();
  for (int k = 2; left > 0; ++k) {
    for (size_t before = 0; before != left;) {
      before = left;
      graph.ForEachEdge([&](EdgeId edge, VertexId u, VertexId v) {
        if (!kept[u][v]) return;
        const auto triangles = std::ranges::count_if(
            graph.Neighbors(u), [&](VertexId w) { return kept[u][w] && kept[v][w]; });
        if (triangles >= k - 2) return;
        kept[u][v] = kept[v][u] = false;
        levels[edge] = k - 1;
        --left;
      });
    }
  }
  return levels;
}

}  // namespace tightknit::reference
