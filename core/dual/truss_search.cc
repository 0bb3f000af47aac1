#include "core/dual/truss_search.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/decomposition/core_numbers.h"
#include "core/decomposition/truss.h"
#include "core/dual/edge_fans.h"
#include "core/dual/pacer.h"
#include "core/dual/refinement.h"
#include "core/dual/truss_peeler.h"
#include "core/dual/vertex_set.h"

namespace tightknit {
namespace {

using NodeId = TrussForest::NodeId;
constexpr std::string_view kPurpose = "searching for connected trusses";
// A Subgraph with its heap blocks, before its vertices and edges.
constexpr size_t kBytesPerResult = 512;

// Some edges of the conceptual layer as a graph of their own, on the same vertices.
struct Selection {
  Graph graph;
  // The id that each has in the conceptual layer.
  Buffer<EdgeId> ids;
};

// Keeps the edges for which `keep(id, lower, higher)` holds. Their order stays the same.
template <typename Predicate>
absl::StatusOr<Selection> Select(const Graph& graph, const Context& context, Predicate keep) {
  Selection selection;
  Buffer<Edge> edges;
  Pacer pacer(context);
  for (VertexId lower = 0, edge = 0; lower < graph.vertex_count(); ++lower) {
    if (pacer.ShouldStop(graph.HigherDegree(lower))) return context.Check();
    for (const VertexId higher : graph.HigherNeighbors(lower)) {
      if (keep(edge, lower, higher)) {
        edges.push_back({lower, higher});
        selection.ids.push_back(edge);
      }
      ++edge;
    }
  }
  selection.graph =
      edges.size() == graph.edge_count() ? graph : Graph::FromEdges(graph.vertex_count(), edges);
  return selection;
}

// By edge: its triangles among the edges whose level is not 0.
absl::StatusOr<Buffer<uint32_t>> CountSupports(const Graph& graph, std::span<const Level> levels,
                                               const Context& context) {
  Buffer<uint32_t> supports(graph.edge_count(), 0);
  const auto add = [&](EdgeId edge, uint32_t count) {
    std::atomic_ref(supports[edge]).fetch_add(count, std::memory_order_relaxed);
  };
  TK_RETURN_IF_ERROR(ForEachTriangleFan(graph, levels, context,
                                        [&](int, EdgeId edge, std::span<const Wing> wings) {
                                          uint32_t count = 0;
                                          for (const auto [first, second] : wings) {
                                            if (levels[second] == 0) continue;
                                            add(first, 1);
                                            add(second, 1);
                                            ++count;
                                          }
                                          add(edge, count);
                                        }));
  return supports;
}

// Level k for the edges of the graph's k-truss, and 0 for the others.
absl::StatusOr<Buffer<Level>> PeelToTruss(const Graph& graph, Level k, Context& context) {
  TK_ASSIGN_OR_RETURN(const MemoryLease lease,
                      context.Reserve(PeelingBytes(graph, context), kPurpose));
  Buffer<Level> levels(graph.edge_count(), k);
  TK_ASSIGN_OR_RETURN(const Buffer<uint32_t> supports, CountSupports(graph, levels, context));
  TK_ASSIGN_OR_RETURN(const Incidence incidence, Incidence::Build(graph, context));
  EdgeFans fans(incidence, levels, context);
  fans.Restart();
  TrussPeeler peeler(fans, levels, k, context);
  peeler.SetSupports(supports);
  TK_RETURN_IF_ERROR(peeler.Advance(k));
  return levels;
}

// KCT-FIND, for one k after another.
class TrussSearch {
 public:
  TrussSearch(const Graph& conceptual, const Graph* physical, Context& context)
      : conceptual_(conceptual), physical_(physical), context_(context), lease_(context) {}

  absl::Status Prepare(const TrussSearchOptions& options) {
    if (!options.prune) return absl::OkStatus();
    truss_numbers_ = options.truss_numbers;
    if (truss_numbers_.empty()) {
      TK_ASSIGN_OR_RETURN(own_truss_numbers_, TrussNumbers(conceptual_, context_));
      truss_numbers_ = own_truss_numbers_;
    }
    return absl::OkStatus();
  }

  // No k above this has a k-CT.
  absl::StatusOr<Level> UpperBound() {
    if (conceptual_.edge_count() == 0) return 0;
    if (!truss_numbers_.empty()) return std::ranges::max(truss_numbers_);
    TK_ASSIGN_OR_RETURN(const Buffer<Level> core_numbers, CoreNumbers(conceptual_, context_));
    return std::ranges::max(core_numbers) + 1;
  }

  absl::StatusOr<bool> Probe(Level k) {
    TK_RETURN_IF_ERROR(Narrow(k));
    return HasConnectedTruss(selection_.graph, physical_, levels_, k, context_);
  }

  absl::StatusOr<std::vector<Subgraph>> FindAll(Level k, std::span<const VertexId> vertices) {
    TK_RETURN_IF_ERROR(Narrow(k));
    TK_ASSIGN_OR_RETURN(const TrussForest forest,
                        RefineToForest(selection_.graph, physical_, levels_, k, context_));
    return Extract(forest, forest.NodesHolding(k, vertices));
  }

 private:
  bool IsCandidate(EdgeId edge, Level k) const {
    return truss_numbers_.empty() || truss_numbers_[edge] >= k;
  }

  // By vertex: its physical component among the ends of the candidate edges. Counts those edges.
  absl::StatusOr<Buffer<uint32_t>> PhysicalLabels(Level k, size_t& candidates) const {
    Buffer<uint32_t> labels(conceptual_.vertex_count(), 0);
    conceptual_.ForEachEdge([&](EdgeId edge, VertexId lower, VertexId higher) {
      if (!IsCandidate(edge, k)) return;
      labels[lower] = labels[higher] = 1;
      ++candidates;
    });
    if (physical_ == nullptr) return labels;
    VertexSet ends(conceptual_.vertex_count());
    for (VertexId vertex = 0; vertex < labels.size(); ++vertex) {
      if (labels[vertex] != 0) ends.Add(vertex);
    }
    TK_ASSIGN_OR_RETURN(const VertexSet::Pieces pieces, ends.Split(*physical_, context_));
    for (uint32_t i = 0; i < ends.size(); ++i) labels[ends.members()[i]] = pieces.labels[i];
    return labels;
  }

  // Splits by physical components and peels, which leaves a k-truss that has every k-CT.
  absl::Status Narrow(Level k) {
    selection_ = {};
    const size_t vertex_bytes = 24 * size_t{conceptual_.vertex_count()};
    TK_RETURN_IF_ERROR(lease_.Resize(vertex_bytes, kPurpose));
    size_t candidates = 0;
    TK_ASSIGN_OR_RETURN(const Buffer<uint32_t> labels, PhysicalLabels(k, candidates));
    TK_RETURN_IF_ERROR(lease_.Resize(vertex_bytes + 24 * candidates, kPurpose));
    TK_ASSIGN_OR_RETURN(selection_,
                        Select(conceptual_, context_, [&](EdgeId edge, VertexId u, VertexId v) {
                          return IsCandidate(edge, k) && labels[u] == labels[v];
                        }));
    if (!truss_numbers_.empty() && selection_.ids.size() == candidates) {
      levels_.assign(candidates, k);
      return context_.Check();
    }
    TK_ASSIGN_OR_RETURN(levels_, PeelToTruss(selection_.graph, k, context_));
    return absl::OkStatus();
  }

  // A k-CT stays one for as long as its least supported edge allows, which gives its own k.
  absl::StatusOr<std::vector<Subgraph>> Extract(const TrussForest& forest,
                                                const std::vector<NodeId>& nodes) {
    std::vector<std::vector<EdgeId>> edges(forest.node_count());
    size_t bytes = lease_.bytes();
    for (const NodeId node : nodes)
      bytes += kBytesPerResult + size_t{12} * forest.node(node).edge_count;
    TK_RETURN_IF_ERROR(lease_.Resize(bytes, kPurpose));
    for (const NodeId node : nodes) edges[node].reserve(forest.node(node).edge_count);
    for (EdgeId edge = 0; edge < levels_.size(); ++edge) {
      const NodeId node = forest.NodeOf(edge);
      if (node == TrussForest::kNoNode || edges[node].capacity() == 0) levels_[edge] = 0;
    }
    TK_ASSIGN_OR_RETURN(const Buffer<uint32_t> supports,
                        CountSupports(selection_.graph, levels_, context_));
    std::vector<uint32_t> least_support(forest.node_count(), std::numeric_limits<uint32_t>::max());
    Pacer pacer(context_);
    for (EdgeId edge = 0; edge < levels_.size(); ++edge) {
      if (levels_[edge] == 0) continue;
      if (pacer.ShouldStop()) return context_.Check();
      const NodeId node = forest.NodeOf(edge);
      edges[node].push_back(selection_.ids[edge]);
      least_support[node] = std::min(least_support[node], supports[edge]);
    }
    std::vector<Subgraph> results;
    results.reserve(nodes.size());
    for (const NodeId node : nodes) {
      if (pacer.ShouldStop(edges[node].size())) return context_.Check();
      results.push_back(EdgeSubgraph(conceptual_, std::move(edges[node]), least_support[node] + 2));
    }
    return results;
  }

  const Graph& conceptual_;
  const Graph* physical_;
  Context& context_;
  MemoryLease lease_;
  Buffer<Level> own_truss_numbers_;
  // Empty if the search does not prune.
  std::span<const Level> truss_numbers_;
  Selection selection_;
  Buffer<Level> levels_;
};

// The k to probe next, given that `low` has a k-CT (or is 2) and nothing above `high` has one.
Level NextProbe(MctStrategy strategy, Level low, Level high) {
  switch (strategy) {
    case MctStrategy::kBottomUp:
      return low + 1;
    case MctStrategy::kTopDown:
      return high;
    case MctStrategy::kBinarySearch:
      break;
  }
  return (low + high + 1) / 2;
}

}  // namespace

absl::StatusOr<std::vector<Subgraph>> FindConnectedTrusses(const Graph& conceptual,
                                                           const Graph* physical, uint32_t k,
                                                           std::span<const VertexId> vertices,
                                                           const TrussSearchOptions& options,
                                                           Context& context) {
  if (k < kLowestTrussK) {
    return absl::InvalidArgumentError(
        absl::StrFormat("k is %d, and a connected truss needs k of at least 3", k));
  }
  if (uint64_t{k} * (k - 1) / 2 > conceptual.edge_count()) return std::vector<Subgraph>();
  TrussSearch search(conceptual, physical, context);
  TK_RETURN_IF_ERROR(search.Prepare(options));
  return search.FindAll(k, vertices);
}

absl::StatusOr<std::vector<Subgraph>> FindMaxConnectedTrusses(const Graph& conceptual,
                                                              const Graph* physical,
                                                              MctStrategy strategy,
                                                              const TrussSearchOptions& options,
                                                              Context& context) {
  TrussSearch search(conceptual, physical, context);
  TK_RETURN_IF_ERROR(search.Prepare(options));
  TK_ASSIGN_OR_RETURN(Level high, search.UpperBound());
  Level low = kLowestTrussK - 1;
  while (low < high) {
    const Level k = NextProbe(strategy, low, high);
    TK_ASSIGN_OR_RETURN(const bool found, search.Probe(k));
    if (found) {
      low = k;
    } else {
      high = k - 1;
    }
  }
  if (low < kLowestTrussK) return std::vector<Subgraph>();
  return search.FindAll(low, {});
}

}  // namespace tightknit
