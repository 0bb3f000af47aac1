// The last step of an approximate search when there is no room for minimum cuts.
#pragma once

#include "absl/status/status.h"
#include "core/base/buffer.h"
#include "core/clique/search.h"

namespace tightknit::clique {

// Settles a search that has an epsilon. `order` must hold the answer.
//
// Round after round, hands every clique to the least loaded of its vertices. The highest average
// load is an upper bound, the most loaded vertices are a candidate, and the two meet in the limit.
// Each round counts all cliques anew, and keeps only the loads.
absl::Status SettleBySpreading(Buffer<VertexId> order, Search& search);

}  // namespace tightknit::clique
