#include "core/uncertain/weighted_graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/uncertain/pacer.h"

namespace tightknit::uncertain {
namespace {

constexpr std::string_view kPurpose = "the top-k search's copy of the graph";
// Keeps nine decimals exactly, and fits 32 bits.
constexpr double kFullScale = 4e9;

// The decimals are counted from the first digit of the highest probability.
double ChooseScale(std::span<const double> probabilities) {
  double highest = 0;
  for (const double probability : probabilities) {
    highest = std::max(highest, probability);
    if (highest > 0.1) break;
  }
  double scale = kFullScale;
  while (highest > 0 && highest * scale * 10 <= kFullScale && scale < 1e300) scale *= 10;
  return scale;
}

}  // namespace

absl::Status WeightedGraph::Allocate(VertexId vertex_count, size_t arc_count) {
  // Covers the cursors of Build, and later the vertex masks.
  constexpr size_t kBytesPerVertex = 2 * sizeof(uint32_t);
  TK_RETURN_IF_ERROR(
      lease_.Resize(vertex_count * kBytesPerVertex + arc_count * sizeof(Arc), kPurpose));
  offsets_.resize(size_t{vertex_count} + 1);
  // Subgraph writes each arc before it knows whether to keep it.
  arcs_.resize(arc_count + 1);
  return absl::OkStatus();
}

absl::StatusOr<WeightedGraph> WeightedGraph::Build(const Graph& graph,
                                                   std::span<const double> probabilities,
                                                   Context& context) {
  WeightedGraph result(context);
  const VertexId vertex_count = graph.vertex_count();
  TK_RETURN_IF_ERROR(result.Allocate(vertex_count, 2 * size_t{graph.edge_count()}));
  const double scale = ChooseScale(probabilities);
  for (VertexId vertex = 0; vertex < vertex_count; ++vertex) {
    result.offsets_[vertex] = graph.FirstSlot(vertex);
    result.max_degree_ = std::max(result.max_degree_, graph.Degree(vertex));
  }
  result.offsets_[vertex_count] = 2 * graph.edge_count();

  Buffer<uint32_t> cursor = result.offsets_;
  Pacer pacer = Pacer::WithoutTimeLimit(context);
  Arc* const arcs = result.arcs_.data();
  EdgeId edge = 0;
  uint32_t heaviest = 0;
  Weight total = 0;
  double worst_error = 0;
  for (VertexId lower = 0; lower < vertex_count; ++lower) {
    uint32_t slot = cursor[lower];
    for (const VertexId higher : graph.HigherNeighbors(lower)) {
      const double probability = probabilities.empty() ? 1 : probabilities[edge++];
      if (!(probability >= 0 && probability <= 1)) {
        return absl::InvalidArgumentError("every probability must lie between 0 and 1");
      }
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and lround is a slow call.
      const auto weight = static_cast<uint32_t>(probability * scale + 0.5);
      worst_error = std::max(worst_error, std::abs(probability * scale - weight));
      heaviest = std::max(heaviest, weight);
      total += weight;
      arcs[slot++] = {higher, weight};
      arcs[cursor[higher]++] = {lower, weight};
    }
    if (pacer.Spend(1 + graph.HigherDegree(lower))) return pacer.status();
  }
  result.max_weight_ = heaviest;
  result.total_weight_ = total;
  result.scale_ = scale;
  result.rounded_ = worst_error > 1e-5;
  TK_RETURN_IF_ERROR(result.FindUnit(context));
  return result;
}

absl::StatusOr<WeightedGraph> WeightedGraph::Subgraph(Weight min_weight, const VertexMask& keep,
                                                      Context& context) const {
  WeightedGraph result(context);
  TK_RETURN_IF_ERROR(result.Allocate(vertex_count(), arc_count()));
  Pacer pacer(context);
  uint32_t slot = 0;
  Weight heaviest = 0;
  uint64_t total = 0;
  for (VertexId vertex = 0; vertex < vertex_count(); ++vertex) {
    const uint32_t first = result.offsets_[vertex] = slot;
    if (!keep.empty() && !keep[vertex]) continue;
    for (const Arc arc : Arcs(vertex)) {
      const bool kept = (arc.weight >= min_weight) & (keep.empty() || keep[arc.target]);
      result.arcs_[slot] = arc;
      slot += kept;
      heaviest = std::max(heaviest, Weight{arc.weight} * kept);
      total += uint64_t{arc.weight} * kept;
    }
    result.max_degree_ = std::max(result.max_degree_, slot - first);
    if (pacer.Spend(1 + Degree(vertex))) return pacer.status();
  }
  result.offsets_.back() = slot;
  result.max_weight_ = heaviest;
  result.total_weight_ = total / 2;
  result.scale_ = scale_;
  result.rounded_ = rounded_;
  TK_RETURN_IF_ERROR(result.FindUnit(context));
  return result;
}

absl::Status WeightedGraph::FindUnit(const Context& context) {
  // Rounding to a finer unit would prune next to nothing.
  const uint32_t finest = max_weight_ / 2000;
  uint32_t unit = std::max<uint32_t>(max_weight_, 1);
  Pacer pacer = Pacer::WithoutTimeLimit(context);
  for (size_t slot = 0; slot < arc_count() && unit > finest && !pacer.Spend(1); ++slot) {
    const uint32_t weight = arcs_[slot].weight;
    if (weight != unit && weight % unit != 0) unit = std::gcd(unit, weight);
  }
  unit_ = unit > finest ? unit : 1;
  return pacer.status();
}

absl::Status WeightedGraph::SortArcs(const Context& context) {
  sorted_ = true;
  if (max_degree_ <= 8) return absl::OkStatus();
  const auto heavier = [](Arc first, Arc second) { return first.weight > second.weight; };
  return ParallelFor(context, vertex_count(), 64, [&](int, size_t begin, size_t end) {
    for (VertexId vertex = begin; vertex < end; ++vertex) {
      if (!HasSortedArcs(vertex)) continue;
      const std::span<Arc> arcs(arcs_.data() + offsets_[vertex], Degree(vertex));
      if (arcs.size() > 1000 && context.ShouldStop()) return;
      if (!std::ranges::is_sorted(arcs, heavier)) std::ranges::sort(arcs, heavier);
    }
  });
}

absl::StatusOr<VertexMask> CoreMask(const WeightedGraph& graph, uint32_t k, Context& context) {
  const size_t vertex_count = graph.vertex_count();
  TK_ASSIGN_OR_RETURN(const MemoryLease lease, context.Reserve(8 * vertex_count, kPurpose));
  VertexMask inside(vertex_count);
  Buffer<uint32_t> degree(vertex_count);
  Buffer<VertexId> peeled;
  peeled.reserve(vertex_count);
  for (VertexId vertex = 0; vertex < vertex_count; ++vertex) {
    degree[vertex] = graph.Degree(vertex);
    inside[vertex] = degree[vertex] >= k;
    if (!inside[vertex] && degree[vertex] > 0) peeled.push_back(vertex);
  }
  Pacer pacer(context);
  for (size_t next = 0; next < peeled.size(); ++next) {
    for (const Arc arc : graph.Arcs(peeled[next])) {
      if (degree[arc.target]-- != k) continue;
      inside[arc.target] = 0;
      peeled.push_back(arc.target);
    }
    if (pacer.Spend(graph.Degree(peeled[next]))) return pacer.status();
  }
  return inside;
}

absl::Status ForEachComponent(const WeightedGraph& graph, Context& context,
                              absl::FunctionRef<void(std::span<const VertexId>)> visit) {
  const size_t vertex_count = graph.vertex_count();
  TK_ASSIGN_OR_RETURN(const MemoryLease lease, context.Reserve(5 * vertex_count, kPurpose));
  VertexMask seen(vertex_count, 0);
  Buffer<VertexId> members;
  members.reserve(vertex_count);
  Pacer pacer = Pacer::WithoutTimeLimit(context);
  for (VertexId start = 0; start < vertex_count; ++start) {
    if (seen[start] || graph.Degree(start) == 0) continue;
    seen[start] = 1;
    members.assign(1, start);
    for (size_t next = 0; next < members.size(); ++next) {
      for (const Arc arc : graph.Arcs(members[next])) {
        if (!std::exchange(seen[arc.target], 1)) members.push_back(arc.target);
      }
      if (pacer.Spend(graph.Degree(members[next]))) return pacer.status();
    }
    visit(members);
  }
  return absl::OkStatus();
}

}  // namespace tightknit::uncertain
