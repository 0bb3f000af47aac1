// Counts the cliques of one size in a small graph, in all and at each vertex, without listing them.
//
// A clique either lies among a pivot vertex and its neighbours, or holds a vertex that is not
// adjacent to the pivot. In the first case the pivot is optional, so a branch that has gathered p
// pivots ends in one binomial, and the cost grows little with the clique size.
#pragma once

#include <cstdint>
#include <span>

#include "core/clique/bit_matrix.h"
#include "core/clique/counts.h"
#include "core/clique/watch.h"

namespace tightknit::clique {

// The cliques of `size` vertices (at least 2) in `matrix`, or kTooMany. Adds to `counts` how many
// each vertex lies in. Meaningless if `watch` expires.
uint64_t CountWithPivots(const BitMatrix& matrix, int size, const BinomialTable& binomial,
                         std::span<uint64_t> counts, Watch& watch);

}  // namespace tightknit::clique
