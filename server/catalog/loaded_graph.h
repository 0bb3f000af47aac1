// One version of a graph, as queries see it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "core/index/indexed_graph.h"
#include "server/catalog/name_suggester.h"

namespace tightknit::server {

// Immutable and thread-safe.
struct LoadedGraph {
  LoadedGraph(IndexedGraph graph, bool is_from_snapshot, std::string stamp)
      : indexed(std::move(graph)), from_snapshot(is_from_snapshot), file_stamp(std::move(stamp)) {
    const VertexNames& names = indexed.network.names;
    for (VertexId vertex = 0; vertex < names.size(); ++vertex) {
      longest_name = std::max(longest_name, names.Name(vertex).size());
    }
  }

  const Network& network() const { return indexed.network; }
  // Null if the graph is its own physical layer.
  const Graph* physical() const { return network().physical ? &*network().physical : nullptr; }

  IndexedGraph indexed;
  bool from_snapshot;
  // Changes when one of its files does.
  std::string file_stamp;
  std::vector<IndexSummary> indexes = SummarizeIndexes(indexed);
  size_t bytes = TotalBytes(indexed);
  size_t longest_name = 0;
  NameSuggester suggester{indexed.network.names};
};

}  // namespace tightknit::server
