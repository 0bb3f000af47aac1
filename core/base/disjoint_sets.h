// Union-find.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>

#include "core/base/buffer.h"

namespace tightknit {

// Sets over [0, size), each named by its largest member. Not thread-safe.
class DisjointSets {
 public:
  explicit DisjointSets(size_t size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), uint32_t{0});
  }

  uint32_t Find(uint32_t item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }

  // Whether the two were apart.
  bool Unite(uint32_t first, uint32_t second) {
    first = Find(first);
    second = Find(second);
    if (first > second) std::swap(first, second);
    parent_[first] = second;
    return first != second;
  }

 private:
  Buffer<uint32_t> parent_;
};

}  // namespace tightknit
