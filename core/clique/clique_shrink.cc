#include "core/clique/clique_shrink.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>
#include <utility>
#include <vector>

namespace tightknit::clique {
namespace {

class CliquePeeling {
 public:
  static constexpr size_t kBytesPerVertex = 32;

  explicit CliquePeeling(Search& search)
      : search_(search),
        standing_(search.standing()),
        alive_(search.graph().vertex_count()),
        rank_(alive_.size()),
        degree_(alive_.size(), 0) {
    std::iota(alive_.begin(), alive_.end(), 0);
    std::iota(rank_.begin(), rank_.end(), 0);
  }

  absl::StatusOr<Buffer<VertexId>> Run() && {
    TK_RETURN_IF_ERROR(CountFromTheTop());
    std::ranges::fill(rank_, 0);
    for (const VertexId vertex : alive_) rank_[vertex] = kAlive;
    // Each round scans all that is alive. The cuts that follow do not need the last few removals.
    constexpr int kMostRounds = 64;
    for (int round = 0; round < kMostRounds && !standing_.settled(); ++round) {
      const size_t before = alive_.size();
      TK_RETURN_IF_ERROR(RemoveBelow(standing_.NeededCliques()));
      Appraise();
      if (alive_.size() == before) break;
    }
    if (!standing_.settled()) TK_RETURN_IF_ERROR(search_.Sort(alive_, degree_));
    return std::move(alive_);
  }

 private:
  static constexpr uint32_t kAlive = ~uint32_t{0};

  // Counts in growing waves. Each gives a denser set, which may show that the vertices not yet
  // reached have too few neighbours to matter; and a search that is cut short has a good set.
  absl::Status CountFromTheTop() {
    const CoreGraph& graph = search_.graph();
    Buffer<uint64_t> cliques_at(alive_.size(), 0);
    VertexId lowest = 0;
    VertexId counted = graph.vertex_count();
    while (true) {
      const uint32_t needed = standing_.NeededDegree();
      while (lowest < counted && graph.higher_degree[lowest] < needed) ++lowest;
      if (lowest == counted) break;
      const VertexId wave = std::min(counted - lowest, 8 + (graph.vertex_count() - counted) / 4);
      counted -= wave;
      TK_RETURN_IF_ERROR(search_.CountAtRoots(std::span(alive_).subspan(counted, wave), rank_,
                                              [&](const RootCliques& found) {
                                                cliques_at[found.root] = found.cliques;
                                                return AddDegrees(found);
                                              }));
      search_.OfferBestTail(std::span(alive_).subspan(counted), cliques_at);
    }
    alive_.erase(alive_.begin(), alive_.begin() + counted);
    standing_.Bound(RatioRoundedUp(std::ranges::max(cliques_at), 1));
    return absl::OkStatus();
  }

  absl::Status AddDegrees(const RootCliques& found) {
    const auto add = [&](VertexId vertex, uint64_t count) {
      return count == 0 ||
             SaturatingAdd(std::atomic_ref(degree_[vertex]).fetch_add(count), count) != kTooMany;
    };
    bool fits = add(found.root, found.cliques);
    for (size_t i = 0; i < found.members.size(); ++i)
      fits &= add(found.members[i], found.counts[i]);
    return fits ? absl::OkStatus() : TooManyCliquesError();
  }

  // What is left does not depend on the order of removal, and so not on the threads.
  absl::Status RemoveBelow(uint64_t needed) {
    std::vector<VertexId> next;
    for (const VertexId vertex : alive_) {
      if (degree_[vertex] < needed) next.push_back(vertex);
    }
    std::mutex next_mutex;
    const auto subtract = [&](const RootCliques& found) {
      for (size_t i = 0; i < found.members.size(); ++i) {
        if (found.counts[i] == 0) continue;
        const uint64_t before =
            std::atomic_ref(degree_[found.members[i]]).fetch_sub(found.counts[i]);
        if (before >= needed && before - found.counts[i] < needed) {
          const std::lock_guard lock(next_mutex);
          next.push_back(found.members[i]);
        }
      }
      return absl::OkStatus();
    };
    for (std::vector<VertexId> batch; !next.empty(); batch.clear()) {
      batch.swap(next);
      for (const VertexId vertex : batch) rank_[vertex] = degree_[vertex] == 0 ? 0 : ++removed_;
      std::erase_if(batch, [&](VertexId vertex) { return rank_[vertex] == 0; });
      TK_RETURN_IF_ERROR(search_.CountAtRoots(batch, rank_, subtract));
    }
    std::erase_if(alive_, [&](VertexId vertex) { return rank_[vertex] != kAlive; });
    return search_.watch().Spend(alive_.size());
  }

  // Shares each clique equally among its vertices. If all get the same, no part is denser.
  void Appraise() {
    Wide sum = 0;
    uint64_t most = 0;
    for (const VertexId vertex : alive_) {
      sum += degree_[vertex];
      most = std::max(most, degree_[vertex]);
    }
    search_.Offer(sum / search_.clique_size(), alive_);
    standing_.Bound(RatioRoundedUp(most, search_.clique_size()));
    if (sum == Wide{most} * alive_.size()) standing_.MarkExact();
  }

  Search& search_;
  Standing& standing_;
  Buffer<VertexId> alive_;
  // While counting, the id. Then the order of removal, or kAlive.
  Buffer<uint32_t> rank_;
  uint32_t removed_ = 0;
  // The cliques at each vertex among those alive.
  Buffer<uint64_t> degree_;
};

}  // namespace

absl::StatusOr<Buffer<VertexId>> ShrinkByCliques(Search& search) {
  TK_ASSIGN_OR_RETURN(
      const MemoryLease lease,
      search.context().Reserve(search.graph().vertex_count() * CliquePeeling::kBytesPerVertex,
                               "counting cliques"));
  return CliquePeeling(search).Run();
}

}  // namespace tightknit::clique
