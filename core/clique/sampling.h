// Seeded random samples of a graph's edges or cliques. Neither depends on the number of threads.
#pragma once

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/clique/clique_counter.h"
#include "core/clique/core_graph.h"

namespace tightknit::clique {

struct Sampling {
  // The probability of keeping each item: above 0 and below 1.
  double rate;
  uint64_t seed;
};

// The same vertices with a sample of the edges.
absl::StatusOr<CoreGraph> SampleEdges(const CoreGraph& graph, const Sampling& sampling,
                                      Context& context);

// Draws a sample of the k-cliques, for k of 3 or more, and returns a counter that sees only those.
// The cliques that are not drawn are skipped by counting, not listed.
absl::StatusOr<std::unique_ptr<CliqueCounter>> SampleCliques(const CoreGraph& graph,
                                                             int clique_size,
                                                             const Sampling& sampling,
                                                             Context& context);

}  // namespace tightknit::clique
