#include "core/clique/cut_search.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/clique/bundle_cut.h"
#include "core/clique/bundles.h"

namespace tightknit::clique {
namespace {

// A fraction a little under (1 + epsilon) times the best density, so that the promise survives
// rounding to doubles; the best density itself if there is no room for that.
Density Target(const Standing& standing) {
  const Density& best = standing.density();
  const double slack = 0.99 * std::min(standing.epsilon().value_or(0), 1000.0);
  if (slack < 1e-12) return best;
  const double extra = static_cast<double>(best.cliques) * slack;
  const Wide scale =
      std::min(static_cast<Wide>(std::ceil(16 / extra)), (Wide{1} << 32) / best.vertices);
  return {best.cliques * scale + static_cast<Wide>(extra * static_cast<double>(scale)),
          best.vertices * scale};
}

std::vector<VertexId> ListMembers(const Membership& set) {
  std::vector<VertexId> vertices;
  for (VertexId vertex = 0; vertex < set.size(); ++vertex) {
    if (set[vertex]) vertices.push_back(vertex);
  }
  return vertices;
}

absl::Status BundleInOrder(std::span<const VertexId> order, Bundles& bundles, Search& search) {
  Buffer<uint64_t> cliques_at(search.graph().vertex_count(), 0);
  TK_RETURN_IF_ERROR(bundles.AddRoots(order, search.Ranks(order), cliques_at));
  search.OfferBestTail(order, cliques_at);
  search.standing().Bound(RatioRoundedUp(std::ranges::max(cliques_at), 1));
  return absl::OkStatus();
}

absl::Status CutOnce(Bundles& bundles, Search& search) {
  Standing& standing = search.standing();
  const Density target = Target(standing);
  TK_ASSIGN_OR_RETURN(const BundleCut cut, CutBundles(bundles, target, search));
  // The answer shares the surplus among at least this many vertices.
  const Wide sharers = Wide{standing.NeededDegree() + 1} * search.clique_size();
  standing.Bound(
      RatioRoundedUp(target.cliques + (cut.surplus + sharers - 1) / sharers, target.vertices));
  if (standing.settled() && target > standing.density()) return absl::OkStatus();

  TK_ASSIGN_OR_RETURN(const Wide cliques, bundles.SplitAlong(cut.set));
  const std::vector<VertexId> vertices = ListMembers(cut.set);
  search.Offer(cliques, vertices);
  if (Surplus({cliques, vertices.size()}, target, search.clique_size()) < cut.surplus) {
    return absl::OkStatus();
  }
  // The summary was right. So this is the largest set with the highest surplus, which holds the
  // answer, and is the answer if that surplus is zero.
  if (cut.surplus > 0) return bundles.KeepOnly(cut.set);
  standing.MarkExact();
  return absl::OkStatus();
}

}  // namespace

absl::Status SettleByCuts(std::span<const VertexId> order, Search& search) {
  Bundles bundles(search);
  TK_RETURN_IF_ERROR(BundleInOrder(order, bundles, search));
  if (search.standing().epsilon()) bundles.LimitEntries(4 * bundles.entries() + (1 << 20));
  while (!search.standing().settled()) TK_RETURN_IF_ERROR(CutOnce(bundles, search));
  return absl::OkStatus();
}

}  // namespace tightknit::clique
