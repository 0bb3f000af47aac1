// The edges of a file before they become a graph.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/buffer.h"
#include "core/graph/graph.h"
#include "core/io/layer/memory_account.h"

namespace tightknit::io {

// Collects edges, with values or without. It merges repeats whenever they make up most of it, so
// its size follows the graph and not the file.
class EdgeBuffer {
 public:
  explicit EdgeBuffer(MemoryAccount& memory) : memory_(&memory) {}

  // `values` is empty, or has one for each edge. Edges from before the first values get 1.
  absl::Status Append(std::span<const Edge> edges, std::span<const double> values,
                      VertexId vertex_count);
  void DropValues() { memory_->Free(values_); }

  // Drops loops, and leaves each edge once with its highest value. Returns the degrees.
  absl::StatusOr<std::vector<uint32_t>> MergeRepeats(VertexId vertex_count);
  // Replaces each vertex v by new_ids[v].
  absl::Status Renumber(std::span<const VertexId> new_ids);
  void Free();

  std::span<const Edge> edges() const { return edges_; }
  std::span<const double> values() const { return values_; }
  int64_t loops_dropped() const { return loops_dropped_; }

 private:
  bool IsMostlyRepeats() const;

  MemoryAccount* memory_;
  Buffer<Edge> edges_;
  Buffer<double> values_;
  int64_t loops_dropped_ = 0;
};

}  // namespace tightknit::io
