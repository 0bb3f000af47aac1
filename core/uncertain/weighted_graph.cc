#include "core/uncertain/weighted_graph.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <vector>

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
  // Covers the vertex masks too.
  constexpr size_t kBytesPerVertex = 2 * sizeof(uint32_t);
  TK_RETURN_IF_ERROR(
      lease_.Resize(vertex_count * kBytesPerVertex + arc_count * sizeof(Arc), kPurpose));
  offsets_.resize(size_t{vertex_count} + 1);
  // Subgraph writes each arc before it knows whether to keep it.
  arcs_.resize(arc_count + 1);
  return absl::OkStatus();
}

// Sets each list's end to its start, and touches every page: taking fresh memory from the kernel is
// half of the cost of Build, and the half that threads can share.
absl::Status WeightedGraph::PrepareLists(const Graph& graph, const Context& context) {
  constexpr size_t kArcsPerPage = 4096 / sizeof(Arc);
  std::vector<uint32_t> max_degrees(context.threads(), 0);
  offsets_[0] = 0;
  const auto prepare = [&](int worker, size_t begin, size_t end) {
    uint32_t max_degree = max_degrees[worker];
    for (size_t vertex = begin; vertex < end; ++vertex) {
      offsets_[vertex + 1] = graph.FirstSlot(vertex);
      max_degree = std::max(max_degree, graph.Degree(vertex));
    }
    max_degrees[worker] = max_degree;
    for (size_t slot = graph.FirstSlot(begin); slot < graph.FirstSlot(end); slot += kArcsPerPage) {
      arcs_[slot] = {};
      if (slot / kArcsPerPage % 1024 == 0 && context.ShouldStop()) return;
    }
  };
  TK_RETURN_IF_ERROR(ParallelFor(context, graph.vertex_count(), 1 << 18, prepare));
  max_degree_ = std::ranges::max(max_degrees);
  return absl::OkStatus();
}

bool WeightedGraph::AddEdges(const Graph& graph, std::span<const double> probabilities,
                             VertexId begin, VertexId end) {
  // Each entry moves from the start of its vertex's list to the end, where the next list starts.
  uint32_t* const cursor = offsets_.data() + 1;
  Arc* const arcs = arcs_.data();
  const double scale = scale_;
  EdgeId edge = graph.FirstEdge(begin);
  uint32_t heaviest = max_weight_;
  Weight total = total_weight_;
  bool rounded = rounded_;
  for (VertexId lower = begin; lower < end; ++lower) {
    uint32_t slot = cursor[lower];
    for (const VertexId higher : graph.HigherNeighbors(lower)) {
      const double probability = probabilities.empty() ? 1 : probabilities[edge++];
      if (!(probability >= 0 && probability <= 1)) return false;
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and lround is a slow call.
      const auto weight = static_cast<uint32_t>(probability * scale + 0.5);
      rounded |= std::abs(probability * scale - weight) > 1e-5;
      heaviest = std::max(heaviest, weight);
      total += weight;
      arcs[slot++] = {higher, weight};
      arcs[cursor[higher]++] = {lower, weight};
    }
    cursor[lower] = slot;
  }
  max_weight_ = heaviest;
  total_weight_ = total;
  rounded_ = rounded;
  return true;
}

absl::StatusOr<WeightedGraph> WeightedGraph::Build(const Graph& graph,
                                                   std::span<const double> probabilities,
                                                   Context& context) {
  constexpr VertexId kGrain = 128;
  WeightedGraph result(context);
  TK_RETURN_IF_ERROR(result.Allocate(graph.vertex_count(), 2 * size_t{graph.edge_count()}));
  TK_RETURN_IF_ERROR(result.PrepareLists(graph, context));
  result.scale_ = ChooseScale(probabilities);
  Pacer pacer = Pacer::WithoutTimeLimit(context);
  for (VertexId begin = 0; begin < graph.vertex_count(); begin += kGrain) {
    const VertexId end = std::min(begin + kGrain, graph.vertex_count());
    if (!result.AddEdges(graph, probabilities, begin, end)) {
      return absl::InvalidArgumentError("every probability must lie between 0 and 1");
    }
    if (pacer.Spend(kGrain + graph.FirstEdge(end) - graph.FirstEdge(begin))) return pacer.status();
  }
  TK_RETURN_IF_ERROR(result.FindUnit(context));
  return result;
}

absl::StatusOr<WeightedGraph> WeightedGraph::Subgraph(Weight min_weight, const VertexMask& keep,
                                                      Context& context) const {
  WeightedGraph result(context);
  TK_RETURN_IF_ERROR(result.Allocate(vertex_count(), arc_count()));
  result.scale_ = scale_;
  result.rounded_ = rounded_;
  Pacer pacer(context);
  // A plain copy is much faster, and a small one needs no look at the clock.
  if (min_weight <= 0 && keep.empty() && arc_count() + vertex_count() < 1 << 20) {
    std::ranges::copy(offsets_, result.offsets_.begin());
    std::ranges::copy(arcs(), result.arcs_.begin());
    result.max_degree_ = max_degree_;
    result.max_weight_ = max_weight_;
    result.total_weight_ = total_weight_;
    result.unit_ = unit_;
    return result;
  }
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

absl::Status WeightedGraph::BandArcs(Context& context) {
  constexpr int kBandBits = 4;
  Pacer pacer(context);
  uint32_t lightest = max_weight_;
  for (VertexId vertex = 0; vertex < vertex_count(); ++vertex) {
    if (Degree(vertex) <= kShortList) continue;
    for (const Arc arc : Arcs(vertex)) lightest = std::min(lightest, arc.weight);
    if (pacer.Spend(Degree(vertex))) return pacer.status();
  }
  if (lightest == max_weight_) return absl::OkStatus();
  const uint32_t heaviest = max_weight_;
  const int shift = std::max<int>(std::bit_width(heaviest - lightest), kBandBits) - kBandBits;
  TK_ASSIGN_OR_RETURN(const MemoryLease lease,
                      context.Reserve(max_degree_ * sizeof(Arc), kPurpose));
  Buffer<Arc> copy;
  for (VertexId vertex = 0; vertex < vertex_count(); ++vertex) {
    if (Degree(vertex) <= kShortList) continue;
    copy.assign(Arcs(vertex).begin(), Arcs(vertex).end());
    std::array<uint32_t, 1 << kBandBits> heavier = {};
    for (const Arc arc : copy) ++heavier[(heaviest - arc.weight) >> shift];
    std::exclusive_scan(heavier.begin(), heavier.end(), heavier.begin(), 0U);
    const uint32_t last = offsets_[vertex + 1] - 1;
    for (const Arc arc : copy) arcs_[last - heavier[(heaviest - arc.weight) >> shift]++] = arc;
    if (pacer.Spend(copy.size())) return pacer.status();
  }
  band_shift_ = shift;
  return absl::OkStatus();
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
