#include "tests/reference/top_dense.h"

#include <algorithm>
#include <functional>
#include <unordered_set>
#include <utility>

namespace tightknit::reference {

std::vector<ScoredSet> AllConnectedSets(const Graph& graph, std::span<const double> probabilities,
                                        int min_size, int max_size) {
  const auto bit = [](VertexId vertex) { return uint64_t{1} << vertex; };
  std::unordered_set<uint64_t> sets;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) sets.insert(bit(vertex));

  std::vector<ScoredSet> scored;
  for (int size = 1; size <= max_size && !sets.empty(); ++size) {
    std::unordered_set<uint64_t> larger;
    for (const uint64_t set : sets) {
      double sum = 0;
      graph.ForEachEdge([&](EdgeId edge, VertexId lower, VertexId higher) {
        const uint64_t ends = bit(lower) | bit(higher);
        if ((set & ends) == ends) {
          sum += probabilities.empty() ? 1 : probabilities[edge];
        } else if ((set & ends) != 0 && size < max_size) {
          larger.insert(set | ends);
        }
      });
      if (size >= min_size) scored.push_back({set, sum / (size * (size - 1) / 2.0)});
    }
    sets = std::move(larger);
  }
  std::ranges::sort(scored, std::greater(), &ScoredSet::expected_density);
  return scored;
}

}  // namespace tightknit::reference
