// Edge density, truss and core decomposition, each with its index, beside igraph.
#include <algorithm>
#include <array>
#include <map>

#include "core/community/community_tree.h"
#include "core/decomposition/core_numbers.h"
#include "core/decomposition/edge_density.h"
#include "core/decomposition/truss.h"
#include "tests/bench/harness.h"
#include "tests/bench/igraph_peer.h"

namespace tightknit::bench {
namespace {

constexpr double kIndexBytesPerVertex = 40;

struct KernelCase {
  std::string name;
  absl::StatusOr<Buffer<Level>> (*edge_levels)(const Graph&, Context&);
  // How many times faster than Y, by kind of graph.
  std::map<std::string, double> targets;
};

void MeasureKernel(Bench& bench, const Dataset& dataset, const Graph& graph,
                   const KernelCase& kernel) {
  const double yardstick = bench.Yardstick(dataset);
  Context context({.threads = bench.threads()});
  size_t bytes = 0;
  const double seconds = MedianSeconds([&] {
    const Buffer<Level> levels = OrExit(kernel.edge_levels(graph, context));
    bytes = ArrayBytes(OrExit(CommunityTree::Build(graph, levels, context)));
  });
  const auto target = kernel.targets.find(dataset.kind);
  bench.AtMost(kernel.name + " and its index", dataset.label, 1e3 * seconds, std::nullopt, "ms");
  bench.AtLeast(kernel.name + " and its index", dataset.label, yardstick / seconds,
                target == kernel.targets.end() ? std::nullopt : std::optional(target->second),
                "times faster than Y");
  bench.AtMost(kernel.name + ": index size", dataset.label,
               static_cast<double>(bytes) / graph.vertex_count(), kIndexBytesPerVertex,
               "bytes a vertex");
}

void CompareCoreNumbers(Bench& bench, const Dataset& dataset, const Graph& graph) {
  const IgraphPeer peer(graph);
  Context context({.threads = bench.threads()});
  std::vector<Level> theirs;
  Buffer<Level> ours;
  const double ratio = MedianSeconds([&] { theirs = peer.Coreness(); }, 0.2) /
                       MedianSeconds([&] { ours = OrExit(CoreNumbers(graph, context)); }, 0.2);
  Expect(std::ranges::equal(ours, theirs), "our core numbers differ from igraph's");
  bench.AtLeast("Core numbers against igraph_coreness", dataset.label, ratio, std::nullopt,
                "times faster");
}

void RunKernelSuite(Bench& bench) {
  const std::array<KernelCase, 3> kernels = {{
      {"Edge density", EdgeDensities, {{"facebook", 75}, {"epinions", 70}, {"dblp", 30}}},
      {"Truss decomposition", TrussNumbers, {{"facebook", 45}, {"epinions", 35}, {"dblp", 20}}},
      {"Core decomposition", EdgeCoreNumbers, {}},
  }};
  for (const Dataset& dataset : bench.Datasets({"facebook", "epinions", "dblp"})) {
    const Graph graph = Bench::Load(dataset);
    for (const KernelCase& kernel : kernels) MeasureKernel(bench, dataset, graph, kernel);
    CompareCoreNumbers(bench, dataset, graph);
  }
}

const bool kernel_registered = RegisterSuite("kernels", RunKernelSuite);

}  // namespace
}  // namespace tightknit::bench
