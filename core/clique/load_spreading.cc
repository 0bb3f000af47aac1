#include "core/clique/load_spreading.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "core/clique/bundles.h"

namespace tightknit::clique {
namespace {

// Loads are integers, so that the bound is true. This many make one clique.
constexpr Wide kWhole = 1 << 16;

// Fills the members up to the level at which the held vertex ends, as far as each may take.
void Spread(const Bundle& bundle, int clique_size, Buffer<Wide>& loads) {
  const Wide part = kWhole / (clique_size - 1);
  const auto taken = [&](size_t member, Wide level) {
    return std::clamp<Wide>(level - loads[bundle.members()[member]], 0,
                            bundle.CountAt(member) * part);
  };
  Wide& own = loads[bundle.held()[0]];
  Wide low = own;
  own += bundle.cliques * kWhole;
  Wide high = own;
  constexpr int kBisections = 12;
  for (int step = 0; step < kBisections; ++step) {
    const Wide level = (low + high) / 2;
    Wide rest = own;
    for (size_t i = 0; i < bundle.member_count; ++i) rest -= taken(i, level);
    (rest >= level ? low : high) = level;
  }
  for (size_t i = 0; i < bundle.member_count; ++i) {
    const Wide amount = taken(i, low);
    loads[bundle.members()[i]] += amount;
    own -= amount;
  }
}

// Holds the bundles of only a few vertices at a time.
absl::Status SpreadOnce(std::span<const VertexId> order, Search& search, Buffer<Wide>& loads) {
  const Buffer<uint32_t> rank = search.Ranks(order);
  Buffer<uint64_t> cliques_at(loads.size(), 0);
  const size_t step = std::clamp<size_t>(order.size() / 16, 16, 4096);
  for (size_t end = order.size(); end > 0; end -= std::min(step, end)) {
    Bundles bundles(search);
    TK_RETURN_IF_ERROR(
        bundles.AddRoots(order.first(end).last(std::min(step, end)), rank, cliques_at));
    // The bundles come in an order that depends on the threads.
    std::vector<Bundle> sorted(bundles.all().begin(), bundles.all().end());
    std::ranges::sort(sorted, std::greater(), [&](const Bundle& b) { return rank[b.held()[0]]; });
    for (const Bundle& bundle : sorted) {
      Spread(bundle, search.clique_size(), loads);
      TK_RETURN_IF_ERROR(search.watch().Spend(16 * bundle.member_count));
    }
  }
  search.OfferBestTail(order, cliques_at);
  return absl::OkStatus();
}

}  // namespace

absl::Status SettleBySpreading(Buffer<VertexId> order, Search& search) {
  const size_t vertex_count = search.graph().vertex_count();
  TK_ASSIGN_OR_RETURN(const MemoryLease lease, search.context().Reserve(vertex_count * sizeof(Wide),
                                                                        "spreading the cliques"));
  Buffer<Wide> loads(vertex_count, 0);
  for (int64_t rounds = 1; !search.standing().settled(); ++rounds) {
    TK_RETURN_IF_ERROR(SpreadOnce(order, search, loads));
    search.standing().Bound(RatioRoundedUp(std::ranges::max(loads), rounds * kWhole));
    TK_RETURN_IF_ERROR(search.Sort(order, loads));
  }
  return absl::OkStatus();
}

}  // namespace tightknit::clique
