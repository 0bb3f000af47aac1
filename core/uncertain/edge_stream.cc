#include "core/uncertain/edge_stream.h"

#include <algorithm>
#include <functional>

namespace tightknit::uncertain {

std::optional<WeightedEdge> EdgeStream::Next() {
  while (!pacer_.Spend(1)) {
    if (batch_.empty()) {
      if (exhausted_) break;
      Refill();
      continue;
    }
    last_ = batch_.back();
    batch_.pop_back();
    if (IsLive(last_)) return last_;
  }
  return std::nullopt;
}

void EdgeStream::Refill() {
  constexpr size_t kMaxBatch = 1 << 17;
  WeightedEdge floor = {0, 0, 0};
  const auto trim = [&] {
    std::ranges::nth_element(batch_, batch_.begin() + batch_size_, std::greater());
    floor = batch_[batch_size_];
    batch_.resize(batch_size_);
  };
  for (VertexId lower = graph_.vertex_count(); lower-- > 0;) {
    if (!live_[lower]) continue;
    for (const Arc arc : graph_.Arcs(lower)) {
      if (arc.weight < floor.weight || arc.target < lower) continue;
      const WeightedEdge edge = {arc.weight, lower, arc.target};
      if (edge < floor || edge >= last_ || !live_[arc.target]) continue;
      batch_.push_back(edge);
      if (batch_.size() > 2 * batch_size_) trim();
    }
    if (pacer_.Spend(1 + graph_.Degree(lower))) return;
  }
  exhausted_ = batch_.size() < batch_size_;
  if (batch_.size() > batch_size_) trim();
  std::ranges::sort(batch_);
  batch_size_ = std::min(8 * batch_size_, kMaxBatch);
}

}  // namespace tightknit::uncertain
