// The paper's DS method for top-k dense subgraphs, as a baseline.
//
// A set's parent is the set without its star, the vertex of least expected degree. The tree is
// searched best first from single edges, and pruned by the k-th best set met so far, ties included.
// Only connected sets are grown, so it can miss answers.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/graph/graph.h"

namespace tightknit::bench {

struct StarTreeResult {
  // Best first.
  std::vector<double> densities;
  // False if it ran into the limit on time, or on memory (about 1 GB).
  bool finished = false;
};

StarTreeResult SearchStarTree(const Graph& graph, std::span<const double> probabilities,
                              size_t count, int min_size, double max_seconds);

}  // namespace tightknit::bench
