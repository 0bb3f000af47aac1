// The last step of a search: improve the best set and prove it, by minimum cuts.
#pragma once

#include <span>

#include "absl/status/status.h"
#include "core/clique/search.h"

namespace tightknit::clique {

// Settles the search. `order` must hold the answer; the proof is shortest if the vertices in the
// fewest cliques come first.
//
// Each round cuts at the best density so far. The cut either proves it, or shows a set that the
// summary credits with more. Splitting the bundles along that set tells whether it really is
// denser, and keeps the summary from making the same mistake again.
//
// A search with an epsilon may keep only a few counts for each edge, and fails with
// RESOURCE_EXHAUSTED if it would need more.
absl::Status SettleByCuts(std::span<const VertexId> order, Search& search);

}  // namespace tightknit::clique
