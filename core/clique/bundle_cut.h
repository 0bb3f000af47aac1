// Asks whether any set is denser than a target, by a minimum cut over bundles of cliques.
//
// Every clique must be handed to its own vertices, and a vertex may take no more than the target.
// A bundle may hand any amount to a held vertex. A member that lies in c of its cliques, each with
// r vertices that are not held, may take up to c / r: that is always possible, whichever cliques
// they are. So the network allows only real distributions, though not all of them, and if it
// places everything then no set is denser than the target.
#pragma once

#include "absl/status/statusor.h"
#include "core/clique/bundles.h"
#include "core/clique/search.h"

namespace tightknit::clique {

struct BundleCut {
  // What could not be placed, in cliques times k times the target's denominator. No set's
  // Surplus is higher.
  Wide surplus = 0;
  // The largest set that the summary credits with that surplus. Its true surplus may be lower.
  Membership set;
};

// How far a set is above `target`, in the same unit.
inline Wide Surplus(const Density& set, const Density& target, int clique_size) {
  return (set.cliques * target.vertices - target.cliques * set.vertices) * clique_size;
}

// `target` must be positive, with a denominator of at most 2^32.
absl::StatusOr<BundleCut> CutBundles(const Bundles& bundles, const Density& target, Search& search);

}  // namespace tightknit::clique
