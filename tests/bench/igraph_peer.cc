#include "tests/bench/igraph_peer.h"

namespace tightknit::bench {
namespace {

template <typename Compute>
std::vector<Level> Collect(Compute&& compute) {
  igraph_vector_int_t result;
  igraph_vector_int_init(&result, 0);
  compute(&result);
  std::vector<Level> levels(result.stor_begin, result.end);
  igraph_vector_int_destroy(&result);
  return levels;
}

}  // namespace

IgraphPeer::IgraphPeer(const Graph& graph) {
  std::vector<igraph_integer_t> ends;
  graph.ForEachEdge([&](EdgeId, VertexId lower, VertexId higher) {
    ends.push_back(lower);
    ends.push_back(higher);
  });
  igraph_vector_int_t view;
  igraph_create(&graph_, igraph_vector_int_view(&view, ends.data(), ends.size()),
                graph.vertex_count(), IGRAPH_UNDIRECTED);
}

std::vector<Level> IgraphPeer::Trussness() const {
  return Collect([&](igraph_vector_int_t* result) { igraph_trussness(&graph_, result); });
}

std::vector<Level> IgraphPeer::Coreness() const {
  return Collect(
      [&](igraph_vector_int_t* result) { igraph_coreness(&graph_, result, IGRAPH_ALL); });
}

}  // namespace tightknit::bench
