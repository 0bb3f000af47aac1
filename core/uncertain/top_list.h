// The best sets found so far, in an order that does not depend on who found them when.
#pragma once

#include <oneapi/tbb/spin_mutex.h>

#include <atomic>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/types/span.h"
#include "core/uncertain/weighted_graph.h"

namespace tightknit::uncertain {

constexpr int64_t Pairs(int64_t size) { return size * (size - 1) / 2; }

struct WeightedSet {
  Weight weight = 0;
  // In rising order.
  std::vector<VertexId> vertices;

  int size() const { return vertices.size(); }
};

// Compares expected densities exactly.
std::strong_ordering CompareDensity(const WeightedSet& first, const WeightedSet& second);

// Where in a one-thread search a set is met. One thread runs a task from start to end.
using Task = uint64_t;
inline constexpr Task kSeedTask = 0;
inline constexpr Task kLastTask = ~Task{0};

// The last set of a full list: the one to beat.
struct Cutoff {
  Weight weight = 0;
  // 0 while the list has room.
  int size = 0;
  Task task = 0;

  bool full() const { return size > 0; }
  // The least weight with which a new set of `set_size` from `set_task` enters the list.
  Weight Needed(int set_size, Task set_task = kLastTask) const;
};

// Ranks by density, then smaller size, then earlier task, then earlier offer. Thread-safe.
class TopList {
 public:
  explicit TopList(size_t capacity) : capacity_(capacity) {}

  // Keeps the set if it is new and among the best. `vertices` may be in any order. A set may be
  // offered twice only if the first offer comes first in every run.
  bool Offer(Weight weight, std::vector<VertexId> vertices, Task task);

  size_t capacity() const { return capacity_; }
  Cutoff cutoff() const;
  // Changes whenever the cutoff does.
  uint64_t version() const { return version_.load(std::memory_order_relaxed); }
  // Best first.
  std::vector<WeightedSet> Sets() const;
  // Those of one size that weigh at least `min_weight`, best first.
  std::vector<WeightedSet> Sets(int size, Weight min_weight, size_t limit = ~size_t{0}) const;

  // What a list of such sets takes, with one copy of it.
  static size_t Bytes(size_t capacity, int size) { return 2 * capacity * (128 + 4 * size); }

 private:
  struct Entry {
    WeightedSet set;
    Task task;
    uint64_t offer;

    bool operator<(const Entry& other) const;
  };

  const size_t capacity_;
  // Held too briefly to be worth sleeping on.
  mutable tbb::spin_mutex mutex_;
  std::set<Entry> entries_;
  absl::flat_hash_set<absl::Span<const VertexId>> present_;
  uint64_t offers_ = 0;
  alignas(64) std::atomic<uint64_t> version_ = 0;
};

}  // namespace tightknit::uncertain
