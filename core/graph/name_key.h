// The hash-table key of a vertex name.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/numeric/int128.h"
#include "core/graph/graph.h"

namespace tightknit {

// A short name is its own key, so that finding it touches one cache line. The key of a longer name
// is a hash, and equal keys then only make equal names likely.
//
// Snapshots hold keys and depend on Home(): neither may change without a new snapshot format.
struct NameKey {
  static_assert(std::endian::native == std::endian::little);
  static constexpr size_t kLongestInline = 11;
  static constexpr uint32_t kLongMark = 0xff;

  static NameKey Of(std::string_view name) {
    const size_t size = name.size();
    if (size > kLongestInline) return OfLong(name);
    const char* text = name.data();
    NameKey key = {0, static_cast<uint32_t>(size) << 24};
    // Overlapping loads, which stay inside the name.
    if (size >= 8) {
      key.head = Load<uint64_t>(text);
      key.tail |= uint64_t{Load<uint32_t>(text + size - 4)} >> (8 * (12 - size));
    } else if (size >= 4) {
      key.head = Load<uint32_t>(text) | uint64_t{Load<uint32_t>(text + size - 4)} << 8 * (size - 4);
    } else {
      for (size_t i = 0; i < size; ++i) key.head |= uint64_t{Load<uint8_t>(text + i)} << 8 * i;
    }
    return key;
  }

  bool is_inline() const { return tail >> 24 != kLongMark; }
  // The name of an inline key.
  std::string_view text() const { return {reinterpret_cast<const char*>(this), tail >> 24}; }

  // Where probing starts in a table of `slot_count` slots.
  size_t Home(size_t slot_count) const {
    const absl::uint128 product =
        absl::uint128{head ^ 0x243f6a8885a308d3} * (0x9e3779b97f4a7c15 + (uint64_t{tail} << 1));
    const uint64_t mixed =
        (absl::Uint128High64(product) ^ absl::Uint128Low64(product)) * 0xd6e8feb86659fd93;
    return absl::Uint128High64(absl::uint128{mixed} * slot_count);
  }

  // The first eight bytes; then three more and the length.
  uint64_t head;
  uint32_t tail;

 private:
  static NameKey OfLong(std::string_view name);

  template <typename T>
  static T Load(const char* bytes) {
    T value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
  }
};

// An entry of an open-addressing table of names.
struct NameSlot {
  bool empty() const { return vertex == kNoVertex; }
  NameKey key() const { return {head, tail}; }
  bool Holds(const NameKey& key) const { return head == key.head && tail == key.tail; }

  uint64_t head;
  uint32_t tail;
  VertexId vertex;
};

inline constexpr NameSlot kEmptyNameSlot = {0, 0, kNoVertex};

}  // namespace tightknit
