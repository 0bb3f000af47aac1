// A loaded graph with its indexes.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/flat_array.h"
#include "core/community/community_tree.h"
#include "core/dual/truss_forest.h"
#include "core/graph/network.h"
#include "core/index/index_kind.h"
#include "core/io/load_report.h"
#include "core/io/read_network.h"

namespace tightknit {

struct IndexSummary {
  IndexKind kind;
  Level max_k;
  double build_seconds;
  size_t bytes;
};

// One immutable value made of flat arrays. Queries share it and take no lock.
struct IndexedGraph {
  Network network;
  LoadReport report;
  // 16 hexadecimal digits, a hash of the names, edges and probabilities as read.
  std::string version;
  // By IndexKind.
  std::array<std::optional<CommunityTree>, kCommunityModels.size()> trees;
  std::optional<TrussForest> forest;
  // By edge. Kept if the truss or connected-truss index is built, else empty.
  FlatArray<Level> truss_numbers;
  // By IndexKind. The shared truss decomposition counts towards the first index that needs it.
  std::array<double, kIndexKinds.size()> build_seconds = {};

  // `model` is one of kCommunityModels. Null if that index is not built.
  const CommunityTree* tree(IndexKind model) const {
    const std::optional<CommunityTree>& built = trees[static_cast<size_t>(model)];
    return built.has_value() ? &*built : nullptr;
  }
};

// One entry for each index that is built. Linear in the indexes' nodes, so keep the result.
std::vector<IndexSummary> SummarizeIndexes(const IndexedGraph& graph);

// The size of the network with its indexes.
size_t TotalBytes(const IndexedGraph& graph);

// Reports a phase for each index. While it runs it reserves the memory of the network and of the
// finished indexes too, so the context's limit bounds the whole.
absl::StatusOr<IndexedGraph> BuildIndexedGraph(LoadedNetwork loaded, IndexSet indexes,
                                               Context& context);

}  // namespace tightknit
