// The centre is adjacent to all its neighbours, so their core numbers are one more than those in
// the subgraph of the neighbours alone. That subgraph's edges are found by marking the neighbours
// and scanning their lists of higher neighbours, which are short.
#include "core/decomposition/ego_cores.h"

#include <algorithm>
#include <span>
#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/decomposition/core_numbers.h"
#include "core/decomposition/list_prefetch.h"
#include "core/decomposition/matrix_cores.h"
#include "core/decomposition/vertex_loop.h"

namespace tightknit {
namespace {

class alignas(64) EgoSolver {
 public:
  explicit EgoSolver(const Graph& graph) : graph_(graph), prefetcher_(graph) {}

  void Solve(VertexId center, Level* cores) {
    const std::span<const VertexId> members = graph_.Neighbors(center);
    if (members.size() < 2) {
      std::fill_n(cores, members.size(), 1);
    } else if (MatrixPays(members)) {
      SolveWithMatrix(members, cores);
    } else {
      SolveWithLists(members, cores);
    }
  }

 private:
  bool MatrixPays(std::span<const VertexId> members) const {
    constexpr size_t kAlwaysUpTo = 512;
    constexpr size_t kCellsPerListEntry = 16;
    if (members.size() <= kAlwaysUpTo) return true;
    if (members.size() > ByteMatrix::kMaxSize) return false;
    size_t entries = 0;
    for (const VertexId member : members) entries += graph_.HigherDegree(member);
    return members.size() * members.size() <= kCellsPerListEntry * entries;
  }

  void SolveWithMatrix(std::span<const VertexId> members, Level* cores) {
    matrix_place_.resize(graph_.vertex_count(), 0);
    uint16_t* place = matrix_place_.data();
    for (uint32_t i = 0; i < members.size(); ++i) place[members[i]] = i + 1;
    matrix_.Reset(members.size());
    uint8_t* cells = matrix_.cells();
    const size_t stride = matrix_.stride();
    // The last member has no higher neighbour among them.
    for (uint32_t i = 1; i < members.size(); ++i) {
      PrefetchList(graph_.HigherNeighbors(prefetcher_.Upcoming(&members[i])));
      uint8_t* row = cells + i * stride;
      uint8_t* column = cells + i;
      for (const VertexId other : graph_.HigherNeighbors(members[i - 1])) {
        const size_t j = place[other];
        row[j] = 1;
        column[j * stride] = 1;
      }
    }
    for (const VertexId member : members) place[member] = 0;
    matrix_.CoreNumbers(1, cores);
  }

  void SolveWithLists(std::span<const VertexId> members, Level* cores) {
    list_place_.resize(graph_.vertex_count(), kNoVertex);
    uint32_t* place = list_place_.data();
    for (uint32_t i = 0; i < members.size(); ++i) place[members[i]] = i;
    size_t count = 0;
    for (uint32_t i = 0; i < members.size(); ++i) {
      PrefetchList(graph_.HigherNeighbors(prefetcher_.Upcoming(&members[i])));
      const std::span<const VertexId> others = graph_.HigherNeighbors(members[i]);
      if (edges_.size() < count + others.size()) edges_.resize(2 * (count + others.size()));
      Edge* edges = edges_.data();
      for (const VertexId other : others) {
        const uint32_t j = place[other];
        edges[count] = {i, j};
        count += j != kNoVertex ? 1 : 0;
      }
    }
    for (const VertexId member : members) place[member] = kNoVertex;
    Context unlimited;
    const Graph ego = Graph::FromEdges(members.size(), std::span(edges_).first(count));
    std::ranges::transform(*CoreNumbers(ego, unlimited), cores,
                           [](Level core) { return core + 1; });
  }

  const Graph& graph_;
  ListPrefetcher prefetcher_;
  Buffer<uint16_t> matrix_place_;
  ByteMatrix matrix_;
  Buffer<uint32_t> list_place_;
  Buffer<Edge> edges_;
};

}  // namespace

absl::StatusOr<Buffer<Level>> EgoCores(const Graph& graph, Context& context) {
  Buffer<Level> cores(2 * size_t{graph.edge_count()} + kEgoCoresPadding);
  std::fill(cores.end() - kEgoCoresPadding, cores.end(), 0);
  std::vector<EgoSolver> solvers(context.threads(), EgoSolver(graph));
  TK_RETURN_IF_ERROR(ForEachVertexRun(graph, context, "edge density: neighbourhood cores",
                                      [&](int worker, VertexId begin, VertexId end) {
                                        for (VertexId center = begin; center < end; ++center) {
                                          solvers[worker].Solve(center,
                                                                &cores[graph.FirstSlot(center)]);
                                        }
                                      }));
  return cores;
}

}  // namespace tightknit
