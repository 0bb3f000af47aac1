// Single-community look-ups of ten random vertices, beside the paper's three methods.
#include <array>
#include <span>
#include <string>
#include <vector>

#include "core/community/community_tree.h"
#include "core/decomposition/edge_density.h"
#include "core/io/read_network.h"
#include "tests/bench/harness.h"
#include "tests/bench/paper_lookups.h"
#include "tests/support/random_graphs.h"

namespace tightknit::bench {
namespace {

constexpr size_t kQuerySize = 10;
constexpr size_t kQueries = 100'000;
constexpr size_t kBasicQueries = 5;
constexpr double kTargetSpeedUp = 5;

using QuerySet = std::array<VertexId, kQuerySize>;

// Nanoseconds a query. Ends the program unless `find(i)` gives each expected answer.
template <typename Find>
double TimeLookups(std::span<const Level> expected, Find&& find) {
  size_t wrong = 0;
  const double seconds = MedianSeconds([&] {
    for (size_t i = 0; i < expected.size(); ++i) wrong += find(i) != expected[i] ? 1 : 0;
  });
  Expect(wrong == 0, "the look-up methods disagree");
  return 1e9 * seconds / static_cast<double>(expected.size());
}

void CompareLookups(Bench& bench, const Dataset& dataset) {
  Context context({.threads = bench.threads()});
  const Network network = OrExit(ReadNetwork({.path = dataset.path}, context)).network;
  const Graph& graph = network.graph;
  if (graph.vertex_count() < kQuerySize) return;
  const Buffer<Level> levels = OrExit(EdgeDensities(graph, context));
  const CommunityTree tree = OrExit(CommunityTree::Build(graph, levels, context));
  const SpanningTreeIndex paper(graph, levels);
  const BasicSearch basic(graph, levels);
  const auto ours = [&](const QuerySet& query) {
    return tree.node(tree.FindCommunity(query).value_or(0)).level;
  };

  Random random(1);
  std::vector<QuerySet> queries(kQueries);
  std::vector<std::string> names;
  std::vector<Level> expected;
  for (QuerySet& query : queries) {
    for (VertexId& vertex : query) {
      vertex = RandomBetween(random, 0, graph.vertex_count() - 1);
      names.emplace_back(network.names.Name(vertex));
    }
    expected.push_back(ours(query));
  }
  const auto resolve = [&](size_t i) {
    std::array<std::string_view, kQuerySize> views;
    std::copy_n(&names[i * kQuerySize], kQuerySize, views.begin());
    QuerySet query;
    network.names.FindAll(views, query);
    return query;
  };

  const auto show = [&](const std::string& method, double nanoseconds) {
    bench.AtMost("Look-up: " + method, dataset.label, nanoseconds, std::nullopt, "ns");
    return nanoseconds;
  };
  show("basic search", TimeLookups(std::span(expected).first(kBasicQueries),
                                   [&](size_t i) { return basic.Find(queries[i]); }));
  show("index tree",
       TimeLookups(expected, [&](size_t i) { return paper.FindByParents(queries[i]); }));
  const double theirs =
      show("2^i-th ancestors",
           TimeLookups(expected, [&](size_t i) { return paper.FindByAncestors(queries[i]); }));
  const double mine =
      show("our index", TimeLookups(expected, [&](size_t i) { return ours(queries[i]); }));
  const double theirs_named =
      show("2^i-th ancestors, from names",
           TimeLookups(expected, [&](size_t i) { return paper.FindByAncestors(resolve(i)); }));
  const double mine_named = show("our index, from names",
                                 TimeLookups(expected, [&](size_t i) { return ours(resolve(i)); }));
  bench.AtLeast("Look-up against 2^i-th ancestors, names resolved before", dataset.label,
                theirs / mine, kTargetSpeedUp, "times faster");
  bench.AtLeast("Look-up against 2^i-th ancestors, both resolving names", dataset.label,
                theirs_named / mine_named, kTargetSpeedUp, "times faster");
  bench.AtMost("2^i-th ancestors: index size", dataset.label,
               static_cast<double>(paper.bytes()) / graph.vertex_count(), std::nullopt,
               "bytes a vertex");
}

void RunLookupSuite(Bench& bench) {
  for (const Dataset& dataset : bench.Datasets({"dblp", "actors"})) CompareLookups(bench, dataset);
}

const bool lookup_registered = RegisterSuite("lookups", RunLookupSuite);

}  // namespace
}  // namespace tightknit::bench
