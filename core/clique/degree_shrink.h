// The first step of every search: cut the graph down by degrees alone.
#pragma once

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/clique/core_graph.h"
#include "core/clique/standing.h"
#include "core/graph/graph.h"

namespace tightknit::clique {

// Gives `standing` a first set (a large clique; for k = 2, the best stage of peeling) and a first
// upper bound, and returns a core of the graph that holds the answer. If that alone shows the exact
// answer, the graph returned is empty.
//
// It starts with the vertices of highest degree and goes down only as far as the set found makes
// necessary, so on most graphs it reads a small part of the edges.
absl::StatusOr<CoreGraph> ShrinkByDegree(const Graph& graph, Standing& standing, Context& context);

}  // namespace tightknit::clique
