// The storage of every loaded graph and index.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace tightknit {

// An immutable array that keeps its memory alive, be that a vector or a mapped file. Copies share
// the memory. Safe to read from any thread.
//
// A class made of flat arrays lists them in a static `VisitArrays(self, visit)`, which calls
// `visit("name", self.array)` for each. That is all that a snapshot needs to save or restore it.
template <typename T>
class FlatArray {
 public:
  static_assert(std::is_trivially_copyable_v<T>);
  using value_type = T;

  FlatArray() = default;

  template <typename Allocator>
  explicit FlatArray(std::vector<T, Allocator> values) {
    auto owner = std::make_shared<const std::vector<T, Allocator>>(std::move(values));
    values_ = *owner;
    owner_ = std::move(owner);
  }

  FlatArray(std::span<const T> values, std::shared_ptr<const void> owner)
      : values_(values), owner_(std::move(owner)) {}

  const T& operator[](size_t index) const { return values_[index]; }
  const T* data() const { return values_.data(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }
  size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }
  size_t bytes() const { return values_.size_bytes(); }
  std::span<const T> span() const { return values_; }
  std::span<const T> Slice(size_t first, size_t last) const {
    return values_.subspan(first, last - first);
  }

 private:
  std::span<const T> values_;
  std::shared_ptr<const void> owner_;
};

// The summed size of the arrays that `value` is made of.
template <typename T>
size_t ArrayBytes(const T& value) {
  size_t bytes = 0;
  T::VisitArrays(value, [&](const char* /*name*/, const auto& array) { bytes += array.bytes(); });
  return bytes;
}

}  // namespace tightknit
