// Seeded uncertain graphs for the top-k benchmark.
#pragma once

#include <vector>

#include "core/graph/graph.h"

namespace tightknit::bench {

struct UncertainGraph {
  Graph graph;
  // By edge id.
  std::vector<double> probabilities;
};

// Numbers the vertices by degree, as loading does, and draws each probability uniformly.
UncertainGraph WithRandomProbabilities(const Graph& graph);

// A square grid with streets missing and a few diagonals: about 1.4 edges and 0.06 triangles a
// vertex, as in a state's road network.
UncertainGraph GenerateRoads(VertexId side);

}  // namespace tightknit::bench
