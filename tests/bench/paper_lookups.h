// The three single-community query methods of the neighbourhood k-core paper, as baselines. Each
// returns the k of the best community that holds the query vertices, or 0 if there is none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/buffer.h"
#include "core/graph/graph.h"

namespace tightknit::bench {

// Basic search: grows from one query vertex, always along the highest edge level that is left.
class BasicSearch {
 public:
  BasicSearch(const Graph& graph, std::span<const Level> edge_levels);
  Level Find(std::span<const VertexId> query) const;

 private:
  const Graph& graph_;
  std::vector<Level> slot_levels_;
  Level highest_ = 0;
};

// A maximum spanning forest of the edge levels, rooted at its hubs so that it is shallow. The
// answer is the lowest level on the paths between the query vertices.
class SpanningTreeIndex {
 public:
  SpanningTreeIndex(const Graph& graph, std::span<const Level> edge_levels);

  // The index tree: walks parent pointers.
  Level FindByParents(std::span<const VertexId> query) const;
  // The enhanced index: climbs by 2^i-th ancestors.
  Level FindByAncestors(std::span<const VertexId> query) const;

  size_t bytes() const { return steps_.size() * sizeof(Step) + depth_.size() * sizeof(uint32_t); }

 private:
  struct Step {
    VertexId ancestor;
    // The lowest level on the way there.
    Level lowest;
  };

  // A vertex's steps lie side by side, in one or two cache lines.
  const Step& StepUp(VertexId vertex, size_t power) const {
    return steps_[vertex * powers_ + power];
  }

  size_t powers_ = 1;
  Buffer<uint32_t> depth_;
  Buffer<Step> parents_;
  Buffer<Step> steps_;
};

}  // namespace tightknit::bench
