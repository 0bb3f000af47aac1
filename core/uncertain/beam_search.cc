#include "core/uncertain/beam_search.h"

#include <algorithm>
#include <optional>
#include <queue>
#include <utility>

#include "core/base/status_macros.h"
#include "core/uncertain/disjoint_search.h"
#include "core/uncertain/edge_stream.h"
#include "core/uncertain/growing_set.h"

namespace tightknit::uncertain {
namespace {

constexpr size_t kMaxScouted = 1 << 19;

class BeamSearch {
 public:
  BeamSearch(const WeightedGraph& graph, int size, size_t width, GrowingSet& set, Pacer& pacer)
      : size_(size),
        width_(width),
        set_(set),
        pacer_(pacer),
        live_(graph.vertex_count(), 1),
        heavy_stream_(graph, live_, pacer),
        scout_stream_(graph, live_, pacer),
        scout_budget_(std::min<size_t>(graph.arc_count(), 2'000'000) + 50'000 * width * size) {}

  // The best greedy set among the vertices left, for when there is no time for more.
  const std::optional<WeightedSet>& BestScouted() const { return best_scouted_; }

  // Empty if no set is left or the pacer has stopped.
  std::optional<WeightedSet> TakeNext() {
    while (!pacer_.stopped()) {
      std::vector<WeightedSet> beam = Starts();
      if (beam.empty()) break;
      while (!beam.empty() && beam[0].size() < size_) beam = Widen(beam);
      // Otherwise the beam ran into small components, which are now gone.
      if (!beam.empty()) {
        Remove(beam[0]);
        best_scouted_.reset();
        return std::move(beam[0]);
      }
    }
    return std::nullopt;
  }

 private:
  struct ScoutedEdge {
    // Of the set that grew from the edge.
    Weight weight;
    WeightedEdge edge;

    auto operator<=>(const ScoutedEdge&) const = default;
  };

  void Remove(const WeightedSet& set) {
    set_.Assign({});
    if (!Claim(set, live_)) return;
    for (const VertexId vertex : set.vertices) set_.Ban(vertex);
  }

  // The weight of the edge's greedy set. A component too small for one is removed.
  std::optional<Weight> Scout(const WeightedEdge& edge) {
    if (!scout_stream_.IsLive(edge)) return std::nullopt;
    set_.Assign({{edge.lower, edge.higher}});
    if (set_.GrowGreedily(size_)) {
      if (!best_scouted_ || set_.weight() > best_scouted_->weight) {
        best_scouted_ = set_.ToWeightedSet();
      }
      return set_.weight();
    }
    if (!pacer_.stopped()) Remove(set_.ToWeightedSet());
    return std::nullopt;
  }

  // A set is no denser than its heaviest edge, so lighter edges than the best set can wait.
  void ScoutFurther() {
    while (scout_steps_ < scout_budget_ && scouted_.size() < kMaxScouted &&
           (scouted_.empty() || scouted_.top().weight < last_scouted_ * Pairs(size_))) {
      const std::optional<WeightedEdge> edge = scout_stream_.Next();
      if (!edge) return;
      const size_t steps = pacer_.steps();
      last_scouted_ = edge->weight;
      if (const std::optional<Weight> weight = Scout(*edge)) scouted_.push({*weight, *edge});
      scout_steps_ += pacer_.steps() - steps;
    }
  }

  // Offers the edges with the best greedy sets. Deleted vertices may have spoilt a set, so each is
  // grown again.
  void OfferScouted(TopList& starts) {
    std::vector<ScoutedEdge> best;
    while (best.size() < width_ && !pacer_.stopped()) {
      if (best.empty()) ScoutFurther();
      if (scouted_.empty()) break;
      const auto [promised, edge] = scouted_.top();
      scouted_.pop();
      const std::optional<Weight> weight = Scout(edge);
      if (!weight) continue;
      if (*weight < promised) {
        scouted_.push({*weight, edge});
        continue;
      }
      best.push_back({*weight, edge});
      starts.Offer(edge.weight, {edge.lower, edge.higher}, kSeedTask);
    }
    for (const ScoutedEdge& edge : best) scouted_.push(edge);
  }

  std::vector<WeightedSet> Starts() {
    TopList starts(2 * width_);
    OfferScouted(starts);
    std::erase_if(heavy_, [&](const WeightedEdge& edge) { return !heavy_stream_.IsLive(edge); });
    while (heavy_.size() < width_) {
      const std::optional<WeightedEdge> edge = heavy_stream_.Next();
      if (!edge) break;
      heavy_.push_back(*edge);
    }
    for (const WeightedEdge& edge : heavy_) {
      starts.Offer(edge.weight, {edge.lower, edge.higher}, kSeedTask);
    }
    return starts.Sets();
  }

  // The best sets with one vertex more.
  std::vector<WeightedSet> Widen(const std::vector<WeightedSet>& beam) {
    const int size = beam[0].size() + 1;
    TopList next(width_);
    // The beam can lose the greedy set on the way, and must not end up worse.
    if (size == size_ && best_scouted_)
      next.Offer(best_scouted_->weight, best_scouted_->vertices, kSeedTask);
    for (const WeightedSet& parent : beam) {
      set_.Assign(parent.vertices);
      const Weight needed = next.cutoff().Needed(size);
      const std::vector<Candidate> best = set_.BestCandidates(needed - parent.weight, width_);
      if (best.empty() && needed == 0) Remove(parent);
      for (const Candidate candidate : best) {
        next.Offer(parent.weight + candidate.gain, set_.With(candidate.vertex), kSeedTask);
      }
      if (pacer_.Spend(best.size() * (50 + size))) return {};
    }
    return next.Sets();
  }

  const int size_;
  const size_t width_;
  GrowingSet& set_;
  Pacer& pacer_;
  VertexMask live_;

  EdgeStream heavy_stream_;
  std::vector<WeightedEdge> heavy_;

  EdgeStream scout_stream_;
  std::priority_queue<ScoutedEdge> scouted_;
  Weight last_scouted_ = 0;
  const size_t scout_budget_;
  size_t scout_steps_ = 0;
  std::optional<WeightedSet> best_scouted_;
};

}  // namespace

absl::Status SearchBeam(const WeightedGraph& graph, size_t count, int size, size_t width,
                        std::vector<WeightedSet>& sets, Context& context) {
  // For each scouted edge: its entry in a heap that doubles, and its place in the two streams.
  const size_t scouting = 72 * std::min(graph.arc_count() / 2, kMaxScouted);
  TK_ASSIGN_OR_RETURN(const MemoryLease lease,
                      context.Reserve(scouting + TopList::Bytes(2 * width, size), "beam search"));
  Pacer pacer(context, /*grace_steps=*/4 * graph.arc_count() + 1'000'000);
  TK_ASSIGN_OR_RETURN(GrowingSet set, GrowingSet::Create(graph, size, pacer, context));
  BeamSearch search(graph, size, width, set, pacer);
  while (sets.size() < count) {
    std::optional<WeightedSet> next = search.TakeNext();
    if (!next) next = search.BestScouted();
    if (!next) break;
    sets.push_back(*std::move(next));
    if (pacer.stopped()) break;
  }
  return pacer.status();
}

}  // namespace tightknit::uncertain
