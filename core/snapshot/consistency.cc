#include "core/snapshot/consistency.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>
#include <type_traits>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/dual/pacer.h"
#include "core/snapshot/schema.h"

namespace tightknit {
namespace {

// The array that `value` lists under `name`.
template <typename T, typename Value>
std::span<const T> ArrayOf(const Value& value, std::string_view name) {
  std::span<const T> found;
  Value::VisitArrays(value, [&]<typename Array>(const char* listed, const Array& array) {
    if constexpr (std::is_same_v<Array, FlatArray<T>>) {
      if (listed == name) found = array.span();
    }
  });
  return found;
}

// Whether `starts` cuts [0, total) into `parts` runs.
template <typename T>
bool Divides(std::span<const T> starts, size_t parts, size_t total) {
  return starts.size() == parts + 1 && starts.front() == 0 && starts.back() == total &&
         std::ranges::is_sorted(starts);
}

bool AreNamesSound(const VertexNames& names, Pacer& pacer) {
  const auto characters = ArrayOf<char>(names, "characters");
  const auto slots = ArrayOf<NameSlot>(names, "slots");
  if (names.size() > kMaxVertices ||
      !Divides(ArrayOf<uint64_t>(names, "offsets"), names.size(), characters.size()) ||
      !IsUtf8({characters.data(), characters.size()})) {
    return false;
  }
  size_t filled = 0;
  for (const NameSlot& slot : slots) {
    if (slot.empty()) continue;
    if (slot.vertex >= names.size()) return false;
    ++filled;
  }
  if (filled != names.size() || filled == slots.size()) return false;

  constexpr VertexId kBatch = 64;
  std::vector<std::string_view> batch;
  std::vector<VertexId> found(kBatch);
  for (VertexId first = 0; first < names.size(); first += kBatch) {
    if (pacer.ShouldStop(kBatch)) return false;
    batch.resize(std::min(kBatch, names.size() - first));
    for (VertexId i = 0; i < batch.size(); ++i) batch[i] = names.Name(first + i);
    names.FindAll(batch, std::span(found).first(batch.size()));
    for (VertexId i = 0; i < batch.size(); ++i) {
      const bool starts_inside_character = !batch[i].empty() && (batch[i][0] & 0xc0) == 0x80;
      if (found[i] != first + i || starts_inside_character) return false;
    }
  }
  return true;
}

// Each list rises, and each edge stands in the lists of both its ends.
bool IsGraphSound(const Graph& graph, VertexId vertex_count, Pacer& pacer) {
  const auto offsets = ArrayOf<uint32_t>(graph, "offsets");
  const auto neighbors = ArrayOf<VertexId>(graph, "neighbors");
  if (neighbors.size() % 2 != 0 || neighbors.size() / 2 > kMaxEdges ||
      !Divides(offsets, vertex_count, neighbors.size()) ||
      !Divides(ArrayOf<EdgeId>(graph, "first_edge"), vertex_count, graph.edge_count())) {
    return false;
  }
  Buffer<uint32_t> cursor(offsets.begin(), offsets.end());
  for (VertexId lower = 0; lower < vertex_count; ++lower) {
    if (size_t{cursor[lower]} + graph.HigherDegree(lower) != offsets[lower + 1] ||
        pacer.ShouldStop(graph.HigherDegree(lower))) {
      return false;
    }
    VertexId previous = lower;
    for (const VertexId higher : graph.HigherNeighbors(lower)) {
      if (higher <= previous || higher >= vertex_count) return false;
      const uint32_t slot = cursor[higher]++;
      if (slot >= neighbors.size() || neighbors[slot] != lower) return false;
      previous = higher;
    }
  }
  return true;
}

bool AreProbabilitiesSound(const Network& network) {
  const FlatArray<double>& probabilities = network.probabilities;
  return (probabilities.empty() || probabilities.size() == network.graph.edge_count()) &&
         std::ranges::all_of(probabilities, [](double p) { return p >= 0 && p <= 1; });
}

bool AreTrussNumbersSound(std::span<const Level> numbers, const Graph& graph) {
  if (numbers.empty()) return true;
  if (numbers.size() != graph.edge_count()) return false;
  Level least = std::numeric_limits<Level>::max();
  Level most = 0;
  for (const Level number : numbers) {
    least = std::min(least, number);
    most = std::max(most, number);
  }
  return least >= 2 && size_t{most} * (most - 1) / 2 <= graph.edge_count();
}

bool IsWithin(const CommunityTree::Node& inner, const CommunityTree::Node& outer) {
  return inner.first_place >= outer.first_place &&
         size_t{inner.first_place} + inner.vertex_count <=
             size_t{outer.first_place} + outer.vertex_count;
}

bool AreNodesSound(std::span<const CommunityTree::Node> nodes, const Graph& graph) {
  if (nodes.empty() || nodes[0].level != 0 || nodes[0].parent != 0 || nodes[0].jump != 0 ||
      nodes[0].first_place != 0 || nodes[0].vertex_count != graph.vertex_count()) {
    return false;
  }
  for (size_t id = 1; id < nodes.size(); ++id) {
    const CommunityTree::Node& node = nodes[id];
    if (node.parent >= id || node.jump >= id || node.level <= nodes[node.parent].level ||
        node.level > std::numeric_limits<Level>::max() || node.vertex_count < 2 ||
        node.edge_count > graph.edge_count() || !IsWithin(node, nodes[node.parent]) ||
        !IsWithin(node, nodes[node.jump])) {
      return false;
    }
  }
  return true;
}

bool IsTreeSound(const CommunityTree& tree, const Graph& graph) {
  const size_t size = graph.vertex_count();
  const auto nodes = ArrayOf<CommunityTree::Node>(tree, "nodes");
  const auto order = ArrayOf<VertexId>(tree, "order");
  const auto place = ArrayOf<uint32_t>(tree, "place");
  const auto joiners = ArrayOf<uint32_t>(tree, "values");
  if (!AreNodesSound(nodes, graph) || order.size() != size || place.size() != size ||
      joiners.size() != size + 1 || joiners.front() != 0 || joiners.back() != 0) {
    return false;
  }
  for (uint32_t at = 0; at < size; ++at) {
    if (order[at] >= size || place[order[at]] != at || joiners[at] >= nodes.size()) return false;
    const CommunityTree::Node& joiner = nodes[joiners[at]];
    if (at > 0 && (at <= joiner.first_place || at - joiner.first_place >= joiner.vertex_count)) {
      return false;
    }
  }
  const RangeMinimum rebuilt(Buffer<uint32_t>(joiners.begin(), joiners.end()));
  bool same = true;
  RangeMinimum::VisitArrays(rebuilt, [&](const char* name, const FlatArray<uint32_t>& array) {
    same = same && std::ranges::equal(array, ArrayOf<uint32_t>(tree, name));
  });
  return same;
}

bool AreSummariesSound(const IndexedGraph& graph) {
  return graph.version.size() == 16 &&
         graph.version.find_first_not_of("0123456789abcdef") == std::string::npos &&
         std::ranges::all_of(graph.build_seconds,
                             [](double seconds) { return std::isfinite(seconds) && seconds >= 0; });
}

}  // namespace

absl::Status CheckConsistency(const IndexedGraph& graph, const Context& context) {
  const auto require = [&](bool sound, std::string_view part) {
    // A check that was told to stop says no.
    TK_RETURN_IF_ERROR(context.Check());
    if (sound) return absl::OkStatus();
    return absl::DataLossError(absl::StrFormat("is damaged: the arrays of its %s disagree", part));
  };
  const Network& network = graph.network;
  const VertexId size = network.names.size();
  Pacer pacer(context);
  TK_RETURN_IF_ERROR(require(AreSummariesSound(graph), "summary"));
  TK_RETURN_IF_ERROR(require(AreNamesSound(network.names, pacer), "names"));
  TK_RETURN_IF_ERROR(require(IsGraphSound(network.graph, size, pacer), "graph"));
  TK_RETURN_IF_ERROR(
      require(!network.physical || IsGraphSound(*network.physical, size, pacer), "physical layer"));
  TK_RETURN_IF_ERROR(require(AreProbabilitiesSound(network), "probabilities"));
  TK_RETURN_IF_ERROR(
      require(AreTrussNumbersSound(graph.truss_numbers.span(), network.graph), "truss numbers"));
  for (const IndexKind model : kCommunityModels) {
    const CommunityTree* tree = graph.tree(model);
    TK_RETURN_IF_ERROR(require(tree == nullptr || IsTreeSound(*tree, network.graph),
                               absl::StrFormat("%s index", IndexName(model))));
  }
  return require(!graph.forest || graph.forest->IsConsistent(network.graph),
                 "connected-truss index");
}

}  // namespace tightknit
