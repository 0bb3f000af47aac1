#include "core/uncertain/seeds.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/uncertain/edge_stream.h"
#include "core/uncertain/growing_set.h"

namespace tightknit::uncertain {
namespace {

class Seeder {
 public:
  Seeder(const WeightedGraph& graph, int size, TopList& list, GrowingSet& set, Pacer& pacer)
      : graph_(graph),
        size_(size),
        list_(list),
        set_(set),
        pacer_(pacer),
        unused_(graph.vertex_count(), 1) {}

  // Starts in turn from the heaviest edge and the highest degree that no earlier seed holds.
  void Grow(size_t budget) {
    if (Unbeatable()) return;
    EdgeStream edges(graph_, unused_, pacer_);
    std::optional<WeightedEdge> edge = edges.Next();
    const size_t end = pacer_.steps() + budget;
    VertexId hub = graph_.vertex_count();
    for (; edge && pacer_.steps() < end && !Unbeatable(); edge = edges.Next()) {
      GrowFrom({edge->lower, edge->higher});
      while (hub > 0 && (!unused_[hub - 1] || graph_.Degree(hub - 1) == 0)) --hub;
      if (hub > 0) GrowFrom({--hub});
    }
  }

  // Swaps from the best set not yet tried. Goes a little past the budget to fill the list.
  void Swap(size_t budget) {
    const size_t end = pacer_.steps() + budget;
    for (int tried = 0; !untried_.empty() && !pacer_.stopped() && !Unbeatable(); ++tried) {
      if (pacer_.steps() >= end && (tried >= 32 || list_.cutoff().full())) return;
      std::ranges::pop_heap(untried_, {}, &WeightedSet::weight);
      const WeightedSet best = std::move(untried_.back());
      untried_.pop_back();
      if (best.weight + 1 < Needed()) return;
      set_.Assign(best.vertices);
      OfferSwaps();
    }
  }

 private:
  struct SwapMove {
    Weight weight;
    VertexId vertex;
    int position;

    auto operator<=>(const SwapMove&) const = default;
  };

  Weight Needed() const { return list_.cutoff().Needed(size_); }
  bool Unbeatable() const { return Needed() > Pairs(size_) * graph_.max_weight(); }

  bool Offer(Weight weight, std::vector<VertexId> vertices) {
    pacer_.Spend(50 + 4 * size_);
    std::ranges::sort(vertices);
    if (!list_.Offer(weight, vertices, kSeedTask)) return false;
    untried_.push_back({weight, std::move(vertices)});
    std::ranges::push_heap(untried_, {}, &WeightedSet::weight);
    return true;
  }

  void GrowFrom(const std::vector<VertexId>& start) {
    set_.Assign(start);
    if (set_.GrowGreedily(size_)) Offer(set_.weight(), set_.members());
    for (const VertexId member : set_.members()) unused_[member] = 0;
  }

  std::vector<SwapMove> PromisingSwaps() {
    const Weight needed = Needed();
    Weight lightest = set_.weight();
    for (int position = 0; position < size_; ++position) {
      lightest = std::min(lightest, set_.InnerDegree(position));
    }
    std::vector<SwapMove> moves;
    std::vector<Weight> link(size_);
    const size_t limit = std::min<size_t>(list_.capacity(), 2000);
    for (const Candidate next : set_.BestCandidates(needed - set_.weight() + lightest, limit)) {
      std::ranges::fill(link, 0);
      set_.ForEachLink(next.vertex, [&](int position, Weight weight) { link[position] = weight; });
      for (int position = 0; position < size_; ++position) {
        const Weight weight =
            set_.weight() + next.gain - link[position] - set_.InnerDegree(position);
        if (weight >= needed) moves.push_back({weight, next.vertex, position});
      }
      pacer_.Spend(size_);
    }
    return moves;
  }

  void OfferSwaps() {
    std::vector<SwapMove> moves = PromisingSwaps();
    std::ranges::make_heap(moves);
    // A share of the list from each set: filling it from one would only be undone by the next.
    for (size_t left = list_.capacity() / 6 + 8; left > 0 && !moves.empty(); moves.pop_back()) {
      std::ranges::pop_heap(moves);
      const SwapMove move = moves.back();
      if (move.weight < Needed() || pacer_.stopped()) return;
      if (!set_.IsConnectedAfterSwap(move.position, move.vertex)) continue;
      std::vector<VertexId> vertices = set_.members();
      vertices[move.position] = move.vertex;
      left -= Offer(move.weight, std::move(vertices));
    }
  }

  const WeightedGraph& graph_;
  const int size_;
  TopList& list_;
  GrowingSet& set_;
  Pacer& pacer_;
  VertexMask unused_;
  std::vector<WeightedSet> untried_;
};

}  // namespace

absl::Status OfferSeeds(const WeightedGraph& graph, int size, TopList& list, Context& context) {
  Pacer pacer(context, /*grace_steps=*/2 * graph.arc_count() + graph.vertex_count() + 1'000'000);
  TK_ASSIGN_OR_RETURN(GrowingSet set, GrowingSet::Create(graph, size, pacer, context));
  // The larger the sets, the more a poor cutoff costs.
  const size_t effort = size <= 8 ? 1 : size * size / 4;
  const size_t base = 500 * size * size + std::min<size_t>(graph.arc_count() / 16, 100'000);
  const size_t budget = std::min<size_t>(effort * base, 30'000'000);
  Seeder seeder(graph, size, list, set, pacer);
  seeder.Grow(budget);
  seeder.Swap(budget + 50 * size * list.capacity());
  return pacer.status();
}

}  // namespace tightknit::uncertain
