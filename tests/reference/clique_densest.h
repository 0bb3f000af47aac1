// The k-clique densest subgraph, straight from the definition and by the paper's minimum cuts.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/graph/graph.h"

namespace tightknit::reference {

using Clique = std::vector<VertexId>;

// Every clique of `size` vertices among `vertices`, which must rise.
std::vector<Clique> ListCliques(const Graph& graph, std::span<const VertexId> vertices, int size);
std::vector<Clique> ListCliques(const Graph& graph, int size);

// Empty if there is no clique.
struct DensestSet {
  std::vector<VertexId> vertices;
  uint64_t clique_count = 0;

  double density() const {
    return vertices.empty() ? 0 : static_cast<double>(clique_count) / vertices.size();
  }
};

// Tries every set; for up to about 16 vertices.
DensestSet DensestByExhaustion(const std::vector<Clique>& cliques, VertexId vertex_count);

// With a node for every clique; for up to some ten thousand of them.
DensestSet DensestByFlow(const std::vector<Clique>& cliques, VertexId vertex_count);

}  // namespace tightknit::reference
