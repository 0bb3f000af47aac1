// Seeded dual networks of 2^scale vertices and 16 edges a vertex in each layer, before repeats are
// merged.
#pragma once

#include <cstddef>

#include "core/graph/graph.h"

namespace tightknit::bench {

// Numbered by rising conceptual degree, as a loaded network is.
struct DualNetwork {
  Graph conceptual;
  Graph physical;
};

// Overlapping interest groups. Members of a group are in contact more often than strangers, but
// seldom enough that the physical layer splits many groups.
DualNetwork GenerateGroupNetwork(int scale);

// Two independent R-MAT layers with the Graph 500 parameters. With `shared_hubs` the same vertices
// are busy in both; without, the physical layer is renumbered at random.
DualNetwork GenerateRmatNetwork(int scale, bool shared_hubs);

// Keeps each conceptual edge with the given chance, and adds `random_edges` between any vertices.
Graph SamplePhysicalLayer(const Graph& conceptual, double kept, size_t random_edges);

}  // namespace tightknit::bench
