// A graph as users know it: names, edges, and perhaps probabilities and a second layer.
#pragma once

#include <optional>

#include "core/base/flat_array.h"
#include "core/graph/graph.h"
#include "core/graph/vertex_names.h"

namespace tightknit {

// Immutable once built, cheap to copy, thread-safe. In a network read from files, vertices are
// numbered by rising degree in `graph`, and ties by first appearance.
struct Network {
  VertexNames names;
  // The main edges: the conceptual layer of a dual network.
  Graph graph;
  // Has the same vertices as `graph`.
  std::optional<Graph> physical;
  // By edge id of `graph`. Empty means 1 throughout.
  FlatArray<double> probabilities;
};

}  // namespace tightknit
