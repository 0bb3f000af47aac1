#include "core/clique/clique_densest.h"

namespace tightknit {

absl::StatusOr<CliqueDensestResult> FindCliqueDensest(const Graph& /*graph*/,
                                                      const CliqueDensestQuery& /*query*/,
                                                      Context& /*context*/) {
  return absl::UnimplementedError("The clique densest search is not built yet.");
}

}  // namespace tightknit
