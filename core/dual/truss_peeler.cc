#include "core/dual/truss_peeler.h"

#include <algorithm>
#include <atomic>
#include <limits>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"

namespace tightknit {
namespace {

constexpr size_t kBlockEdges = 32;
constexpr Level kForever = std::numeric_limits<Level>::max();
// The basis of an edge that is being removed. No triangle reaches it.
constexpr Level kDying = std::numeric_limits<Level>::max();

}  // namespace

TrussPeeler::TrussPeeler(EdgeFans& fans, std::span<Level> levels, Level lowest_k,
                         const Context& context)
    : fans_(fans),
      levels_(levels),
      lowest_k_(lowest_k),
      context_(context),
      promises_(levels.size()),
      counted_(levels.size(), 0),
      safe_through_((levels.size() + kBlockEdges - 1) / kBlockEdges, kForever),
      scratches_(context.threads()) {
  // If this stops early, so does the first Advance().
  ParallelFor(context, levels.size(), 1 << 16, [&](int, size_t begin, size_t end) {
    for (size_t edge = begin; edge < end; ++edge) {
      promises_[edge] = {levels[edge], levels[edge], levels[edge] - 2};
    }
  }).IgnoreError();
}

void TrussPeeler::SetSupports(std::span<const uint32_t> supports) {
  for (size_t edge = 0; edge < supports.size(); ++edge) {
    promises_[edge].triangles = static_cast<int32_t>(supports[edge]);
  }
  std::ranges::fill(counted_, 1);
  std::ranges::fill(safe_through_, 0);
}

absl::Status TrussPeeler::Advance(Level k) {
  k_ = k;
  TK_RETURN_IF_ERROR(FindDue());
  return Settle();
}

absl::Status TrussPeeler::Remove(std::vector<EdgeId> edges) {
  failing_ = std::move(edges);
  TK_RETURN_IF_ERROR(RemoveFailing());
  return Settle();
}

absl::Status TrussPeeler::FindDue() {
  const auto scan = [&](int worker, size_t first_block, size_t last_block) {
    for (size_t block = first_block; block < last_block; ++block) {
      if (safe_through_[block] >= k_) continue;
      int least = kForever;
      const size_t end = std::min(promises_.size(), (block + 1) * kBlockEdges);
      for (size_t edge = block * kBlockEdges; edge < end; ++edge) {
        const auto [level, basis, triangles] = promises_[edge];
        const int safe_through = std::min<int>(basis, triangles + 2);
        least = std::min<int>(least, level >= k_ && safe_through < level ? safe_through : kForever);
        if (safe_through < k_ && level >= k_) scratches_[worker].found.push_back(edge);
      }
      safe_through_[block] = least;
    }
  };
  TK_RETURN_IF_ERROR(ParallelFor(context_, safe_through_.size(), 4096, scan));
  Gather(due_);
  return absl::OkStatus();
}

absl::Status TrussPeeler::Settle() {
  while (!due_.empty()) {
    TK_RETURN_IF_ERROR(FindFailing());
    TK_RETURN_IF_ERROR(RemoveFailing());
  }
  return absl::OkStatus();
}

absl::Status TrussPeeler::FindFailing() {
  std::erase_if(due_, [&](EdgeId edge) {
    const bool known = promises_[edge].basis <= k_ && counted_[edge] != 0;
    if (known) failing_.push_back(edge);
    return known;
  });
  TK_RETURN_IF_ERROR(
      fans_.Visit(due_, k_, [&](int worker, EdgeId edge, std::span<const Wing> wings) {
        Scratch& scratch = scratches_[worker];
        if (!Recount(edge, wings, scratch.histogram)) scratch.found.push_back(edge);
      }));
  due_.clear();
  Gather(failing_);
  return absl::OkStatus();
}

// Makes the promise that reaches the highest level. Returns whether any reaches k.
bool TrussPeeler::Recount(EdgeId edge, std::span<const Wing> wings,
                          std::vector<uint32_t>& histogram) {
  Promise& promise = promises_[edge];
  // Triangles only go, so no promise outlasts the one before.
  const Level top = promise.basis;
  const auto count_live = std::ranges::count_if(wings, [&](const Wing& wing) {
    return std::min(levels_[wing.first], levels_[wing.second]) >= k_;
  });
  if (count_live + 2 < k_) return false;
  const Level dead = k_ - 1;
  histogram.assign(top - dead + 1, 0);
  for (const auto [first, second] : wings) {
    ++histogram[std::clamp(std::min(levels_[first], levels_[second]), dead, top) - dead];
  }
  int32_t triangles = 0;
  Level basis = top + 1;
  while (triangles + 2 < basis || basis > top) {
    triangles += static_cast<int32_t>(histogram[--basis - dead]);
  }
  promise.basis = basis;
  promise.triangles = triangles;
  counted_[edge] = 1;
  return true;
}

absl::Status TrussPeeler::RemoveFailing() {
  if (failing_.empty()) return absl::OkStatus();
  for (const EdgeId edge : failing_) promises_[edge].basis = kDying;
  TK_RETURN_IF_ERROR(
      fans_.VisitDying(failing_, k_, [&](int worker, EdgeId edge, std::span<const Wing> wings) {
        BreakTriangles(edge, wings, scratches_[worker].found);
      }));
  const Level level = k_ == lowest_k_ ? 0 : k_ - 1;
  for (const EdgeId edge : failing_) levels_[edge] = promises_[edge].level = level;
  removed_.insert(removed_.end(), failing_.begin(), failing_.end());
  failing_.clear();
  Gather(due_);
  return absl::OkStatus();
}

void TrussPeeler::BreakTriangles(EdgeId edge, std::span<const Wing> wings,
                                 std::vector<EdgeId>& due) {
  const auto lose_triangle = [&](EdgeId loser) {
    const int32_t before =
        std::atomic_ref(promises_[loser].triangles).fetch_sub(1, std::memory_order_relaxed);
    if (before == k_ - 2) due.push_back(loser);
    const std::atomic_ref block(safe_through_[loser / kBlockEdges]);
    if (block.load(std::memory_order_relaxed) != 0) block.store(0, std::memory_order_relaxed);
  };
  const Level edge_level = promises_[edge].level;
  for (const auto [first, second] : wings) {
    const Promise& one = promises_[first];
    const Promise& other = promises_[second];
    const Level level = std::min({edge_level, one.level, other.level});
    if (level < k_) continue;
    // Of two dying edges, the higher breaks the triangle.
    if (level >= one.basis && (other.basis != kDying || second < edge)) lose_triangle(first);
    if (level >= other.basis && (one.basis != kDying || first < edge)) lose_triangle(second);
  }
}

void TrussPeeler::Gather(std::vector<EdgeId>& edges) {
  for (Scratch& scratch : scratches_) {
    edges.insert(edges.end(), scratch.found.begin(), scratch.found.end());
    scratch.found.clear();
  }
}

}  // namespace tightknit
