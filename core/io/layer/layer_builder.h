// Where every parser puts what it finds.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/layer/edge_buffer.h"
#include "core/io/layer/name_table.h"
#include "core/io/layer/probability_column.h"
#include "core/io/limits.h"
#include "core/io/load_report.h"

namespace tightknit::io {

// Fails for a name that is empty or too long.
absl::Status CheckName(std::string_view name, int64_t line);

// The vertices and edges of one file. Names are looked up a batch at a time, so that their cache
// misses overlap.
class LayerBuilder {
 public:
  LayerBuilder(const ReadOptions& options, MemoryAccount& memory)
      : memory_(memory), names_(memory), edges_(memory), probabilities_(options) {}

  // `weight` is the text in the chosen probability column, if any.
  absl::Status AddEdge(std::string_view source, std::string_view target, std::string_view weight,
                       int64_t line) {
    if (source.size() - 1 >= kMaxNameBytes) return CheckName(source, line);
    if (target.size() - 1 >= kMaxNameBytes) return CheckName(target, line);
    Queue(source, 2 * queued_);
    Queue(target, 2 * queued_ + 1);
    values_[queued_] = probabilities_.Take(weight, line);
    return ++queued_ == kBatch ? Flush() : absl::OkStatus();
  }
  absl::Status AddVertex(std::string_view name, int64_t line);

  // Brings names() and edges() up to date.
  absl::Status Flush();
  // After Flush: makes vertex v the vertex new_ids[v] of `names`.
  absl::Status Rename(NameTable names, std::span<const VertexId> new_ids);

  MemoryAccount& memory() { return memory_; }
  NameTable& names() { return names_; }
  EdgeBuffer& edges() { return edges_; }
  ProbabilityColumn& probabilities() { return probabilities_; }
  // Edges as listed, with loops and repeats.
  int64_t rows() const { return rows_ + static_cast<int64_t>(queued_); }
  std::vector<ReportedEdge> FirstEdges() const;

 private:
  static constexpr size_t kBatch = 64;

  void Queue(std::string_view name, size_t place) {
    keys_[place] = NameKey::Of(name);
    names_.Prefetch(keys_[place]);
    if (!keys_[place].is_inline()) long_names_[place] = name;
  }

  MemoryAccount& memory_;
  NameTable names_;
  EdgeBuffer edges_;
  ProbabilityColumn probabilities_;

  size_t queued_ = 0;
  std::array<NameKey, 2 * kBatch> keys_ = {};
  std::array<std::string, 2 * kBatch> long_names_;
  std::array<double, kBatch> values_ = {};

  int64_t rows_ = 0;
  std::vector<Edge> first_edges_;
  std::vector<double> first_values_;
};

}  // namespace tightknit::io
