#include "core/clique/degree_shrink.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "core/base/disjoint_sets.h"
#include "core/base/status_macros.h"
#include "core/clique/memory.h"
#include "core/clique/watch.h"

namespace tightknit::clique {
namespace {

struct DegreeSummary {
  uint32_t max_degree = 0;
  // The largest d such that over d vertices have degree d or more. No core number is higher.
  uint32_t core_limit = 0;
  // For each d up to core_limit at least, the first vertex of degree d or more.
  std::vector<VertexId> first_with;
};

DegreeSummary SummariseDegrees(const Graph& graph) {
  const auto cap = static_cast<uint32_t>(std::sqrt(2.0 * graph.edge_count())) + 1;
  DegreeSummary summary;
  summary.first_with.assign(cap + 1, graph.vertex_count());
  std::vector<uint32_t> at_least(cap + 1, 0);
  for (VertexId vertex = graph.vertex_count(); vertex-- > 0;) {
    const uint32_t degree = graph.Degree(vertex);
    summary.max_degree = std::max(summary.max_degree, degree);
    summary.first_with[std::min(degree, cap)] = vertex;
    ++at_least[std::min(degree, cap)];
  }
  for (uint32_t degree = cap; degree > 0; --degree) {
    if (at_least[degree] > degree) summary.core_limit = std::max(summary.core_limit, degree);
    at_least[degree - 1] += at_least[degree];
    summary.first_with[degree - 1] =
        std::min(summary.first_with[degree - 1], summary.first_with[degree]);
  }
  return summary;
}

// Peels the subgraph on the vertices from `first` on, lowest degree first. Core numbers would not
// do: the order itself is needed, and the time limit applies.
class TopPeeling {
 public:
  static constexpr size_t kBytesPerVertex = 6 * sizeof(uint32_t);

  TopPeeling(const Graph& graph, VertexId first, Watch& watch)
      : graph_(graph),
        first_(first),
        size_(graph.vertex_count() - first),
        watch_(watch),
        degree_(size_),
        place_(size_),
        order_(size_),
        later_(size_) {}

  absl::Status Run() {
    for (VertexId i = 0; i < size_; ++i) {
      const std::span<const VertexId> all = graph_.Neighbors(first_ + i);
      degree_[i] = all.end() - std::ranges::lower_bound(all, first_);
      TK_RETURN_IF_ERROR(watch_.Spend(4));
    }
    Buffer<uint32_t> left = degree_;
    Buffer<VertexId> waiting(size_);
    std::iota(waiting.begin(), waiting.end(), 0);
    for (uint32_t level = 0, done = 0, queued = 0; done < size_; ++level) {
      size_t kept = 0;
      for (const VertexId i : waiting) {
        if (left[i] == level) order_[queued++] = first_ + i;
        waiting[kept] = i;
        kept += left[i] > level;
      }
      TK_RETURN_IF_ERROR(watch_.Spend(waiting.size()));
      waiting.resize(kept);
      for (; done < queued; ++done) {
        const VertexId vertex = order_[done];
        place_[vertex - first_] = done;
        later_[done] = left[vertex - first_];
        for (const VertexId neighbor : Neighbors(vertex)) {
          if (--left[neighbor - first_] == level) order_[queued++] = neighbor;
        }
        TK_RETURN_IF_ERROR(watch_.Spend(Neighbors(vertex).size() + 1));
      }
    }
    return absl::OkStatus();
  }

  uint32_t MaxCore() const { return std::ranges::max(later_); }

  void OfferDensestStage(Standing& standing) const {
    uint64_t edges = 0;
    uint64_t best_edges = 0;
    uint64_t best_size = 1;
    for (uint64_t size = 1; size <= size_; ++size) {
      edges += later_[size_ - size];
      if (edges * best_size >= best_edges * size) {
        best_edges = edges;
        best_size = size;
      }
    }
    standing.Offer(best_edges, {order_.end() - best_size, order_.end()});
  }

  // Grows cliques for about as long as the peeling took: first where the peeling seems to have met
  // one, then from the vertices peeled last.
  absl::StatusOr<std::vector<VertexId>> FindLargeClique() {
    std::vector<VertexId> best(order_.begin() + CliqueStart(), order_.end());
    for (const bool likely_only : {true, false}) {
      int64_t budget = std::accumulate(degree_.begin(), degree_.end(), int64_t{1000}) / 2;
      for (VertexId start = size_; start-- > 0 && budget > 0;) {
        if (later_[start] < best.size() || (likely_only && !StartsCountdown(start))) continue;
        const size_t steps = GrowClique(start, best);
        TK_RETURN_IF_ERROR(watch_.Spend(steps));
        budget -= static_cast<int64_t>(steps);
      }
    }
    return best;
  }

  // The place of the first vertex of the core with this least degree.
  VertexId CoreStart(uint32_t degree) const {
    return std::ranges::find_if(later_, [&](uint32_t later) { return later >= degree; }) -
           later_.begin();
  }
  // The first place from which the remaining vertices form a clique.
  VertexId CliqueStart() const {
    VertexId start = size_;
    while (start > 0 && later_[start - 1] == size_ - start) --start;
    return start;
  }

  absl::Status CopyFrom(VertexId start, CoreGraph& core) {
    TK_RETURN_IF_ERROR(core.Allocate(
        size_ - start, std::accumulate(later_.begin() + start, later_.end(), size_t{0})));
    TK_RETURN_IF_ERROR(TouchPages(core.neighbors, watch_));
    std::copy(order_.begin() + start, order_.end(), core.original.begin());
    std::copy(later_.begin() + start, later_.end(), core.higher_degree.begin());
    // offsets[v + 1] starts as the beginning of v's list, and ends as its end.
    for (VertexId vertex = 0; vertex + 1 < core.vertex_count(); ++vertex) {
      const std::span<const VertexId> list = Neighbors(core.original[vertex]);
      core.offsets[vertex + 2] =
          core.offsets[vertex + 1] +
          std::ranges::count_if(list, [&](VertexId other) { return Place(other) >= start; });
      TK_RETURN_IF_ERROR(watch_.Spend(list.size()));
    }
    for (VertexId vertex = 0; vertex < core.vertex_count(); ++vertex) {
      const std::span<const VertexId> list = Neighbors(core.original[vertex]);
      for (const VertexId other : list) {
        if (Place(other) >= start)
          core.neighbors[core.offsets[Place(other) - start + 1]++] = vertex;
      }
      TK_RETURN_IF_ERROR(watch_.Spend(list.size()));
    }
    return absl::OkStatus();
  }

 private:
  std::span<const VertexId> Neighbors(VertexId vertex) const {
    return graph_.Neighbors(vertex).last(degree_[vertex - first_]);
  }
  VertexId Place(VertexId vertex) const { return place_[vertex - first_]; }

  // When a clique is peeled in one go, each vertex has one later neighbour fewer than the last.
  bool StartsCountdown(VertexId place) const {
    constexpr uint32_t kLength = 4;
    if (later_[place] < kLength || (place > 0 && later_[place - 1] == later_[place] + 1))
      return false;
    for (uint32_t i = 1; i < kLength; ++i) {
      if (later_[place + i] != later_[place] - i) return false;
    }
    return true;
  }

  // Replaces `best` if the greedy clique from this place is larger. Returns the steps taken.
  size_t GrowClique(VertexId start, std::vector<VertexId>& best) const {
    std::vector<VertexId> clique = {order_[start]};
    std::vector<VertexId> candidates;
    for (const VertexId neighbor : Neighbors(order_[start])) {
      if (Place(neighbor) > start) candidates.push_back(neighbor);
    }
    size_t steps = Neighbors(order_[start]).size() + 64;
    while (!candidates.empty() && clique.size() + candidates.size() > best.size() &&
           !watch_.Expired(4 * candidates.size())) {
      steps += 4 * candidates.size();
      clique.push_back(std::ranges::max(candidates, {}, [&](VertexId v) { return Place(v); }));
      size_t kept = 0;
      FindCommon(candidates, Neighbors(clique.back()),
                 [&](size_t i) { candidates[kept++] = candidates[i]; });
      candidates.resize(kept);
    }
    if (clique.size() > best.size()) best = std::move(clique);
    return steps;
  }

  const Graph& graph_;
  const VertexId first_;
  const VertexId size_;
  Watch& watch_;
  // By vertex, less `first_`.
  Buffer<uint32_t> degree_;
  Buffer<VertexId> place_;
  // By place: the vertex, and how many of its neighbours were peeled after it.
  Buffer<VertexId> order_;
  Buffer<uint32_t> later_;
};

absl::Status OfferClique(std::vector<VertexId> clique, Standing& standing) {
  const uint64_t cliques = Binomial(clique.size(), standing.clique_size());
  // A denser set has more vertices, and so more cliques still.
  if (cliques == kTooMany) return TooManyCliquesError();
  standing.Offer(cliques, std::move(clique));
  return absl::OkStatus();
}

// Something to show if the time limit is very short.
std::vector<VertexId> QuickClique(const Graph& graph, int clique_size) {
  constexpr size_t kMostTries = 256;
  std::vector<VertexId> clique = {graph.vertex_count() - 1};
  const std::span<const VertexId> neighbors = graph.Neighbors(clique[0]);
  for (size_t i = 1; i <= std::min(neighbors.size(), kMostTries); ++i) {
    const VertexId next = neighbors[neighbors.size() - i];
    if (std::ranges::all_of(clique,
                            [&](VertexId v) { return graph.FindEdge(v, next).has_value(); })) {
      clique.push_back(next);
    }
    if (std::ssize(clique) == clique_size) break;
  }
  return clique;
}

// In a forest, the largest trees have the most edges per vertex.
absl::Status SolveForest(const Graph& graph, Standing& standing, Watch& watch, Context& context) {
  TK_ASSIGN_OR_RETURN(const MemoryLease lease,
                      context.Reserve(graph.vertex_count() * size_t{12}, "finding the trees"));
  DisjointSets trees(graph.vertex_count());
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    for (const VertexId neighbor : graph.HigherNeighbors(vertex)) trees.Unite(vertex, neighbor);
    TK_RETURN_IF_ERROR(watch.Spend(graph.Degree(vertex)));
  }
  Buffer<uint32_t> sizes(graph.vertex_count(), 0);
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    ++sizes[trees.Find(vertex)];
    TK_RETURN_IF_ERROR(watch.Spend(1));
  }
  const uint32_t largest = std::ranges::max(sizes);
  std::vector<VertexId> vertices;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    if (sizes[trees.Find(vertex)] == largest) vertices.push_back(vertex);
    TK_RETURN_IF_ERROR(watch.Spend(1));
  }
  const size_t edges = vertices.size() / largest * (largest - 1);
  standing.Offer(edges, std::move(vertices));
  standing.MarkExact();
  return absl::OkStatus();
}

absl::Status OfferFirstSet(TopPeeling& peeling, Standing& standing) {
  if (standing.clique_size() == 2) {
    peeling.OfferDensestStage(standing);
    return absl::OkStatus();
  }
  TK_ASSIGN_OR_RETURN(std::vector<VertexId> clique, peeling.FindLargeClique());
  return OfferClique(std::move(clique), standing);
}

// For a peeling that is known to cover the answer.
absl::Status KeepCore(TopPeeling& peeling, Standing& standing, CoreGraph& core) {
  standing.Bound(BinomialRoundedUp(peeling.MaxCore(), standing.clique_size() - 1));
  const VertexId start = peeling.CoreStart(standing.NeededDegree());
  if (start < peeling.CliqueStart()) return peeling.CopyFrom(start, core);
  // Nothing is left, or only a clique, which has been offered.
  standing.MarkExact();
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<CoreGraph> ShrinkByDegree(const Graph& graph, Standing& standing, Context& context) {
  CoreGraph core(context);
  const uint32_t others = standing.clique_size() - 1;
  const DegreeSummary summary = SummariseDegrees(graph);
  if (summary.core_limit < others) {
    standing.MarkExact();
    return core;
  }
  // Charge each clique to its first vertex in peeling order, or in equal parts to all of them.
  standing.Bound(BinomialRoundedUp(summary.core_limit, others));
  if (const uint64_t most = Binomial(summary.max_degree, others); most != kTooMany) {
    standing.Bound(RatioRoundedUp(most, others + 1));
  }
  TK_RETURN_IF_ERROR(OfferClique(QuickClique(graph, standing.clique_size()), standing));

  Watch watch(context);
  for (uint32_t degree = summary.core_limit;;) {
    const VertexId first = summary.first_with[degree];
    TK_ASSIGN_OR_RETURN(const MemoryLease lease, context.Reserve((graph.vertex_count() - first) *
                                                                     TopPeeling::kBytesPerVertex,
                                                                 "peeling the graph"));
    TopPeeling peeling(graph, first, watch);
    TK_RETURN_IF_ERROR(peeling.Run());
    TK_RETURN_IF_ERROR(OfferFirstSet(peeling, standing));
    const uint32_t needed = standing.NeededDegree();
    if (summary.first_with[needed] >= first) {
      const bool forest = others == 1 && peeling.MaxCore() == 1;
      TK_RETURN_IF_ERROR(forest ? SolveForest(graph, standing, watch, context)
                                : KeepCore(peeling, standing, core));
      return core;
    }
    // Halving pays only while a step reads a small part of the graph.
    degree = std::max(needed, degree / 2);
    if (graph.FirstEdge(summary.first_with[degree]) < graph.edge_count() / 4 * 3) degree = needed;
  }
}

}  // namespace tightknit::clique
