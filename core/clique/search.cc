#include "core/clique/search.h"

namespace tightknit::clique {

absl::Status Search::CountAtRoots(std::span<const VertexId> roots, std::span<const uint32_t> rank,
                                  absl::FunctionRef<absl::Status(const RootCliques&)> visit) {
  const size_t min_grain = clique_size() == 2 ? 2048 : clique_size() == 3 ? 8 : 1;
  return TryInParallel(context_, roots.size(), min_grain, [&](int worker, size_t i) {
    auto& [watch, members, counts] = workers_[worker];
    const VertexId root = roots[i];
    const std::span<const VertexId> neighbors = graph_.Neighbors(root);
    TK_RETURN_IF_ERROR(watch.Spend(neighbors.size() + 1));
    members.resize(neighbors.size());
    size_t kept = 0;
    for (const uint32_t own_rank = rank[root]; const VertexId neighbor : neighbors) {
      members[kept] = neighbor;
      kept += rank[neighbor] > own_rank;
    }
    members.resize(kept);
    counts.resize(kept);
    TK_ASSIGN_OR_RETURN(const uint64_t cliques,
                        counter_.Count(worker, {&root, 1}, members, counts));
    return cliques == 0 ? absl::OkStatus() : visit({root, cliques, members, counts});
  });
}

Buffer<uint32_t> Search::Ranks(std::span<const VertexId> order) const {
  Buffer<uint32_t> rank(graph_.vertex_count(), 0);
  for (size_t i = 0; i < order.size(); ++i) rank[order[i]] = i + 1;
  return rank;
}

void Search::Offer(Wide cliques, std::span<const VertexId> vertices) {
  if (standing_.IsBeatenBy({cliques, vertices.size()})) {
    standing_.Offer(cliques, graph_.OriginalIds(vertices));
  }
}

void Search::OfferBestTail(std::span<const VertexId> order, std::span<const uint64_t> cliques_at) {
  Density tail{0, 0};
  Density best;
  for (size_t i = order.size(); i-- > 0;) {
    tail = {tail.cliques + cliques_at[order[i]], tail.vertices + 1};
    if (!(best > tail)) best = tail;
  }
  if (best.cliques > 0) Offer(best.cliques, order.last(static_cast<size_t>(best.vertices)));
}

}  // namespace tightknit::clique
