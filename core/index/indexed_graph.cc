#include "core/index/indexed_graph.h"

#include <chrono>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/decomposition/core_numbers.h"
#include "core/decomposition/edge_density.h"
#include "core/decomposition/truss.h"
#include "core/index/graph_version.h"

namespace tightknit {
namespace {

absl::Status EnsureTrussNumbers(IndexedGraph& indexed, Context& context) {
  if (!indexed.truss_numbers.empty()) return absl::OkStatus();
  TK_ASSIGN_OR_RETURN(Buffer<Level> numbers, TrussNumbers(indexed.network.graph, context));
  indexed.truss_numbers = FlatArray(std::move(numbers));
  return absl::OkStatus();
}

absl::StatusOr<FlatArray<Level>> EdgeLevels(IndexKind model, IndexedGraph& indexed,
                                            Context& context) {
  if (model == IndexKind::kTruss) {
    TK_RETURN_IF_ERROR(EnsureTrussNumbers(indexed, context));
    return indexed.truss_numbers;
  }
  const auto compute = model == IndexKind::kCore ? EdgeCoreNumbers : EdgeDensities;
  TK_ASSIGN_OR_RETURN(Buffer<Level> levels, compute(indexed.network.graph, context));
  return FlatArray(std::move(levels));
}

absl::Status BuildIndex(IndexKind kind, IndexedGraph& indexed, Context& context) {
  const Network& network = indexed.network;
  if (kind == IndexKind::kConnectedTruss) {
    TK_RETURN_IF_ERROR(EnsureTrussNumbers(indexed, context));
    const Graph* physical = network.physical.has_value() ? &*network.physical : nullptr;
    TK_ASSIGN_OR_RETURN(indexed.forest, TrussForest::Build(network.graph, physical,
                                                           indexed.truss_numbers.span(), context));
    return absl::OkStatus();
  }
  TK_ASSIGN_OR_RETURN(const FlatArray<Level> levels, EdgeLevels(kind, indexed, context));
  TK_ASSIGN_OR_RETURN(indexed.trees[static_cast<size_t>(kind)],
                      CommunityTree::Build(network.graph, levels.span(), context));
  return absl::OkStatus();
}

}  // namespace

std::vector<IndexSummary> SummarizeIndexes(const IndexedGraph& graph) {
  std::vector<IndexSummary> summaries;
  const auto add = [&](IndexKind kind, const auto& index) {
    summaries.push_back({kind, static_cast<Level>(index.max_k()),
                         graph.build_seconds[static_cast<size_t>(kind)], ArrayBytes(index)});
  };
  for (const IndexKind model : kCommunityModels) {
    if (const CommunityTree* tree = graph.tree(model)) add(model, *tree);
  }
  if (graph.forest.has_value()) add(IndexKind::kConnectedTruss, *graph.forest);
  return summaries;
}

size_t TotalBytes(const IndexedGraph& graph) {
  const auto bytes_if_built = [](const auto& part) { return part ? ArrayBytes(*part) : 0; };
  const Network& network = graph.network;
  size_t bytes = ArrayBytes(network.names) + ArrayBytes(network.graph) +
                 bytes_if_built(network.physical) + network.probabilities.bytes() +
                 graph.truss_numbers.bytes() + bytes_if_built(graph.forest);
  for (const auto& tree : graph.trees) bytes += bytes_if_built(tree);
  return bytes;
}

absl::StatusOr<IndexedGraph> BuildIndexedGraph(LoadedNetwork loaded, IndexSet indexes,
                                               Context& context) {
  IndexedGraph indexed;
  indexed.network = std::move(loaded.network);
  indexed.report = std::move(loaded.report);
  indexed.version = GraphVersion(indexed.network);
  MemoryLease held(context);
  for (const IndexKind kind : kIndexKinds) {
    if (!indexes.Has(kind)) continue;
    TK_RETURN_IF_ERROR(held.Resize(TotalBytes(indexed), "the graph with its indexes"));
    context.ReportProgress(absl::StrFormat("building the %s index", IndexName(kind)), 0);
    const Clock::time_point start = Clock::now();
    TK_RETURN_IF_ERROR(BuildIndex(kind, indexed, context));
    indexed.build_seconds[static_cast<size_t>(kind)] =
        std::chrono::duration<double>(Clock::now() - start).count();
  }
  return indexed;
}

}  // namespace tightknit
