#include "core/io/layer/layer_builder.h"

#include <utility>

#include "core/base/text.h"
#include "core/io/parsing.h"

namespace tightknit::io {
namespace {

constexpr size_t kReportedEdges = 5;

}  // namespace

absl::Status CheckName(std::string_view name, int64_t line) {
  if (name.empty()) return LineError(line, "a vertex has an empty name; give it one");
  if (name.size() <= kMaxNameBytes) return absl::OkStatus();
  return LineError(line, "the name %s is longer than the limit of %d bytes; shorten it",
                   Quote(name, 40), kMaxNameBytes);
}

absl::Status LayerBuilder::AddVertex(std::string_view name, int64_t line) {
  TK_RETURN_IF_ERROR(CheckName(name, line));
  TK_RETURN_IF_ERROR(Flush());
  return names_.Intern(name).status();
}

absl::Status LayerBuilder::Flush() {
  const size_t count = std::exchange(queued_, 0);
  if (count == 0) return absl::OkStatus();
  if (memory_.context().ShouldStop()) return memory_.context().Check();
  std::array<Edge, kBatch> edges;
  for (size_t i = 0; i < 2 * count; ++i) {
    const NameKey& key = keys_[i];
    VertexId vertex = names_.Find(key, long_names_[i]);
    if (vertex == kNoVertex) {
      TK_ASSIGN_OR_RETURN(vertex, names_.Add(key, key.is_inline() ? key.text() : long_names_[i]));
    }
    (i % 2 == 0 ? edges[i / 2].source : edges[i / 2].target) = vertex;
  }
  for (size_t i = 0; i < count && first_edges_.size() < kReportedEdges; ++i) {
    if (edges[i].source == edges[i].target) continue;
    first_edges_.push_back(edges[i]);
    first_values_.push_back(values_[i]);
  }
  rows_ += static_cast<int64_t>(count);
  const bool has_values = probabilities_.usable();
  if (!has_values && !edges_.values().empty()) edges_.DropValues();
  return edges_.Append({edges.data(), count}, {values_.data(), has_values ? count : 0},
                       names_.size());
}

absl::Status LayerBuilder::Rename(NameTable names, std::span<const VertexId> new_ids) {
  names_.Free();
  names_ = std::move(names);
  for (Edge& edge : first_edges_) edge = {new_ids[edge.source], new_ids[edge.target]};
  return edges_.Renumber(new_ids);
}

std::vector<ReportedEdge> LayerBuilder::FirstEdges() const {
  std::vector<ReportedEdge> edges;
  for (size_t i = 0; i < first_edges_.size(); ++i) {
    edges.push_back({std::string(names_.Name(first_edges_[i].source)),
                     std::string(names_.Name(first_edges_[i].target)), std::nullopt});
    if (probabilities_.usable()) edges[i].probability = first_values_[i] / probabilities_.divisor();
  }
  return edges;
}

}  // namespace tightknit::io
