#include "tests/reference/clique_densest.h"

#include <algorithm>
#include <bit>
#include <iterator>
#include <limits>
#include <numeric>

namespace tightknit::reference {
namespace {

constexpr int64_t kUnlimited = std::numeric_limits<int64_t>::max() / 2;

// Dinic's method, with distances measured to the sink.
class Flow {
 public:
  Flow(size_t nodes, size_t sink) : sink_(sink), arcs_at_(nodes) {}

  void AddArc(size_t tail, size_t head, int64_t capacity) {
    arcs_at_[tail].push_back(arcs_.size());
    arcs_.push_back({head, capacity});
    arcs_at_[head].push_back(arcs_.size());
    arcs_.push_back({tail, 0});
  }

  void Saturate(size_t source) {
    for (MeasureDistances(); ReachesSink(source); MeasureDistances()) {
      tried_.assign(arcs_at_.size(), 0);
      while (Augment(source, kUnlimited) > 0) continue;
    }
  }

  bool ReachesSink(size_t node) const { return distance_[node] >= 0; }

 private:
  struct Arc {
    size_t head;
    int64_t residual;
  };

  void MeasureDistances() {
    distance_.assign(arcs_at_.size(), -1);
    distance_[sink_] = 0;
    std::vector<size_t> queue = {sink_};
    for (size_t i = 0; i < queue.size(); ++i) {
      for (const size_t arc : arcs_at_[queue[i]]) {
        if (ReachesSink(arcs_[arc].head) || arcs_[arc ^ 1].residual == 0) continue;
        distance_[arcs_[arc].head] = distance_[queue[i]] + 1;
        queue.push_back(arcs_[arc].head);
      }
    }
  }

  int64_t Augment(size_t node, int64_t most) {
    if (node == sink_) return most;
    for (; tried_[node] < arcs_at_[node].size(); ++tried_[node]) {
      const size_t arc = arcs_at_[node][tried_[node]];
      if (arcs_[arc].residual == 0 || distance_[arcs_[arc].head] != distance_[node] - 1) continue;
      const int64_t sent = Augment(arcs_[arc].head, std::min(most, arcs_[arc].residual));
      arcs_[arc].residual -= sent;
      arcs_[arc ^ 1].residual += sent;
      if (sent > 0) return sent;
    }
    return 0;
  }

  size_t sink_;
  std::vector<Arc> arcs_;
  std::vector<std::vector<size_t>> arcs_at_;
  std::vector<int> distance_;
  std::vector<size_t> tried_;
};

// The largest set with the most cliques above `count / size` a vertex.
DensestSet MostAbove(const std::vector<Clique>& cliques, VertexId vertex_count, int64_t count,
                     int64_t size) {
  const size_t source = vertex_count + cliques.size();
  const size_t sink = source + 1;
  Flow flow(sink + 1, sink);
  for (VertexId vertex = 0; vertex < vertex_count; ++vertex) flow.AddArc(vertex, sink, count);
  for (size_t i = 0; i < cliques.size(); ++i) {
    flow.AddArc(source, vertex_count + i, size);
    for (const VertexId vertex : cliques[i]) flow.AddArc(vertex_count + i, vertex, kUnlimited);
  }
  flow.Saturate(source);
  const auto inside = [&](VertexId vertex) { return !flow.ReachesSink(vertex); };
  DensestSet set;
  for (VertexId vertex = 0; vertex < vertex_count; ++vertex) {
    if (inside(vertex)) set.vertices.push_back(vertex);
  }
  for (const Clique& clique : cliques) set.clique_count += std::ranges::all_of(clique, inside);
  return set;
}

}  // namespace

std::vector<Clique> ListCliques(const Graph& graph, std::span<const VertexId> vertices, int size) {
  if (size == 0) return {{}};
  std::vector<Clique> cliques;
  for (const VertexId first : vertices) {
    std::vector<VertexId> common;
    std::ranges::set_intersection(vertices, graph.HigherNeighbors(first),
                                  std::back_inserter(common));
    for (Clique& rest : ListCliques(graph, common, size - 1)) {
      rest.push_back(first);
      cliques.push_back(std::move(rest));
    }
  }
  return cliques;
}

std::vector<Clique> ListCliques(const Graph& graph, int size) {
  std::vector<VertexId> all(graph.vertex_count());
  std::iota(all.begin(), all.end(), 0);
  return ListCliques(graph, all, size);
}

DensestSet DensestByExhaustion(const std::vector<Clique>& cliques, VertexId vertex_count) {
  if (cliques.empty()) return {};
  std::vector<uint64_t> inside(size_t{1} << vertex_count, 0);
  for (const Clique& clique : cliques) {
    size_t own = 0;
    for (const VertexId vertex : clique) own |= size_t{1} << vertex;
    for (size_t set = own; set < inside.size(); set = (set + 1) | own) ++inside[set];
  }
  size_t best = 1;
  for (size_t set = 1; set < inside.size(); ++set) {
    const uint64_t ours = inside[set] * std::popcount(best);
    const uint64_t theirs = inside[best] * std::popcount(set);
    if (ours > theirs || (ours == theirs && std::popcount(set) > std::popcount(best))) best = set;
  }
  DensestSet answer{.vertices = {}, .clique_count = inside[best]};
  for (VertexId vertex = 0; vertex < vertex_count; ++vertex) {
    if (best >> vertex & 1) answer.vertices.push_back(vertex);
  }
  return answer;
}

DensestSet DensestByFlow(const std::vector<Clique>& cliques, VertexId vertex_count) {
  if (cliques.empty()) return {};
  uint64_t count = cliques.size();
  uint64_t size = vertex_count;
  while (true) {
    DensestSet set = MostAbove(cliques, vertex_count, count, size);
    if (set.clique_count * size == count * set.vertices.size()) return set;
    count = set.clique_count;
    size = set.vertices.size();
  }
}

}  // namespace tightknit::reference
