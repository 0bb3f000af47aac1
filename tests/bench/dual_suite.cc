// Dual networks: the forest against a truss decomposition, the MCT strategies with and without
// pruning, and the MCT beside the highest connected core.
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <string>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/decomposition/truss.h"
#include "core/dual/connected_cores.h"
#include "core/dual/truss_forest.h"
#include "core/dual/truss_search.h"
#include "core/io/read_network.h"
#include "core/subgraph/diameter.h"
#include "tests/bench/dual_networks.h"
#include "tests/bench/harness.h"
#include "tests/support/real_data.h"

namespace tightknit::bench {
namespace {

constexpr double kForestTarget = 10;
constexpr std::pair<MctStrategy, const char*> kStrategies[] = {
    {MctStrategy::kBottomUp, "bottom-up"},
    {MctStrategy::kTopDown, "top-down"},
    {MctStrategy::kBinarySearch, "binary search"}};

// Without pruning, a strategy takes minutes on the largest networks.
std::chrono::seconds StrategyTimeCap() {
  const char* seconds = std::getenv("TIGHTKNIT_BENCH_STRATEGY_SECONDS");
  return std::chrono::seconds(seconds == nullptr ? 4 : std::atoi(seconds));
}

class StrategyRun {
 public:
  StrategyRun(Bench& bench, std::string label, const Graph& conceptual, const Graph* physical)
      : bench_(bench),
        label_(std::move(label)),
        conceptual_(conceptual),
        physical_(physical),
        context_({.threads = bench.threads()}) {}

  void Forest() {
    const double truss_seconds =
        MedianSeconds([&] { truss_numbers_ = OrExit(TrussNumbers(conceptual_, context_)); });
    const double forest_seconds = MedianSeconds([&] {
      forest_ = OrExit(TrussForest::Build(conceptual_, physical_, truss_numbers_, context_));
    });
    Show("Conceptual edges", conceptual_.edge_count(), "");
    if (physical_ != nullptr) Show("Physical edges", physical_->edge_count(), "");
    Show("Truss decomposition", truss_seconds, "s");
    Show("Forest, from truss numbers", forest_seconds, "s");
    Show("Forest size", static_cast<double>(ArrayBytes(forest_)) / conceptual_.edge_count(),
         "bytes an edge");
    bench_.AtMost("Forest of all k-CTs, with its truss decomposition", label_,
                  1 + forest_seconds / truss_seconds, kForestTarget, "truss decompositions");
  }

  void Everything() {
    Forest();
    for (const auto& [strategy, name] : kStrategies) {
      for (const bool prune : {true, false}) Strategy(strategy, name, prune);
    }
    if (forest_.max_k() > 0) {
      Describe("MCT", forest_.ToSubgraph(forest_.NodesAt(forest_.max_k()).front()));
    }
    std::vector<Subgraph> cores;
    Show("Highest k-CCO: search",
         MedianSeconds(
             [&] { cores = OrExit(FindConnectedCores(conceptual_, physical_, 0, context_)); }, 0),
         "s");
    if (!cores.empty()) Describe("Highest k-CCO", cores.front());
  }

 private:
  void Show(std::string_view work, double value, std::string_view unit) {
    bench_.AtMost(work, label_, value, std::nullopt, unit);
  }

  // Pruning uses the truss numbers at hand, as the paper's k-class index does.
  void Strategy(MctStrategy strategy, const char* name, bool prune) {
    absl::StatusOr<std::vector<Subgraph>> found;
    const double seconds = MedianSeconds(
        [&] {
          Context capped(
              {.threads = bench_.threads(), .deadline = Clock::now() + StrategyTimeCap()});
          found = FindMaxConnectedTrusses(conceptual_, physical_, strategy, {prune, truss_numbers_},
                                          capped);
        },
        0.1);
    const bool stopped = absl::IsDeadlineExceeded(found.status());
    Show(absl::StrFormat("MCT by %s, %s", name, prune ? "pruned" : "not pruned"), seconds,
         stopped ? "s, stopped unfinished" : "s");
    if (stopped) return;
    const std::vector<Subgraph> trusses = OrExit(std::move(found));
    if (trusses.size() != forest_.NodesAt(forest_.max_k()).size() ||
        (!trusses.empty() && trusses.front().k != forest_.max_k())) {
      std::cerr << name << " and the forest disagree on " << label_ << "\n";
      std::exit(1);
    }
  }

  void Describe(const std::string& model, const Subgraph& largest) {
    Show(model + ": k", largest.k, "");
    Show(model + ": vertices of the largest", static_cast<double>(largest.vertices.size()), "");
    Show(model + ": density", largest.Density(), "");
    Show(model + ": diameter", OrExit(Diameter(conceptual_, largest, context_)).value(), "");
  }

  Bench& bench_;
  const std::string label_;
  const Graph& conceptual_;
  const Graph* physical_;
  Context context_;
  Buffer<Level> truss_numbers_;
  TrussForest forest_;
};

void MeasureReal(Bench& bench, const char* label, const char* conceptual, const char* physical) {
  const auto conceptual_path = RealDataPath(conceptual);
  const auto physical_path = RealDataPath(physical);
  if (!conceptual_path.has_value() || !physical_path.has_value()) {
    std::cout << label << ": skipped, since TIGHTKNIT_DATA does not have it\n";
    return;
  }
  Context context({.threads = bench.threads()});
  const Network network = OrExit(ReadNetwork({*conceptual_path, *physical_path}, context)).network;
  StrategyRun(bench, label, network.graph, &*network.physical).Everything();
}

void MeasureDualNetworks(Bench& bench) {
  MeasureReal(bench, "email", "dual/email-Eu-core-same-department.txt", "dual/email-Eu-core.txt");
  MeasureReal(bench, "yeast", "dual/yeast-layer7.txt", "dual/yeast-layer1.txt");
  const int smallest = bench.quick() ? 10 : 16;
  for (int scale = smallest; scale <= (bench.quick() ? smallest : 19); ++scale) {
    const DualNetwork network = GenerateGroupNetwork(scale);
    StrategyRun(bench, absl::StrFormat("groups, 2^%d", scale), network.conceptual,
                &network.physical)
        .Everything();
  }
  for (const bool shared_hubs : {true, false}) {
    const DualNetwork network = GenerateRmatNetwork(smallest, shared_hubs);
    StrategyRun(bench,
                absl::StrFormat("R-MAT, 2^%d, %s hubs", smallest, shared_hubs ? "same" : "other"),
                network.conceptual, &network.physical)
        .Forest();
  }
}

void RunDualSuite(Bench& bench) {
  // With no usual graphs to fall back on, this lists the user's.
  if (bench.Datasets({}).empty()) MeasureDualNetworks(bench);
  for (const Dataset& dataset : bench.Datasets({"facebook", "dblp"})) {
    const Graph graph = Bench::Load(dataset);
    if (graph.edge_count() == 0) continue;
    StrategyRun(bench, dataset.label, graph, nullptr).Forest();
    const Graph half = SamplePhysicalLayer(graph, 0.5, 0);
    StrategyRun(bench, dataset.label + ", half physical", graph, &half).Forest();
  }
}

const bool dual_registered = RegisterSuite("dual", RunDualSuite);

}  // namespace
}  // namespace tightknit::bench
