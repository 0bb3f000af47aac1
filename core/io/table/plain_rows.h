// The fast path for the rows that large edge lists consist of.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/strings/ascii.h"

namespace tightknit::io {

// Splits a plain row: the expected number of cells, one delimiter apart, each starting with a
// letter or a digit and free of white space. For those it agrees with SplitRecord; any other it
// declines.
class PlainRowSplitter {
 public:
  static constexpr size_t kMostCells = 16;

  PlainRowSplitter(char delimiter, size_t width)
      : delimiter_(delimiter),
        other_delimiter_(delimiter == ' ' ? '\t' : delimiter),
        width_(width) {}

  // Returns the start of the next row, or null. Eight bytes past the text must be readable, and the
  // text must be followed by a zero if it does not end in a line end.
  const char* Split(const char* row) {
    for (size_t i = 0;; ++i) {
      if (!absl::ascii_isalnum(*row)) return nullptr;
      const char* end = FindStop(row);
      // A last byte outside ASCII may belong to a no-break space.
      if (end[-1] < ' ' || end[-1] > '~') return nullptr;
      cells_[i] = {row, static_cast<size_t>(end - row)};
      row = end + 1;
      if (i + 1 == width_) return *end == '\n' ? row : nullptr;
      if (*end != delimiter_ && *end != other_delimiter_) return nullptr;
    }
  }

  std::string_view cell(size_t column) const { return cells_[column]; }

 private:
  static constexpr uint64_t kOnes = 0x0101010101010101;

  // Marks the bytes below `bound`. Only the lowest mark is reliable.
  static uint64_t MarkBelow(uint64_t bytes, uint8_t bound) {
    return (bytes - kOnes * bound) & ~bytes & kOnes * 0x80;
  }

  // The first delimiter, space or control character, eight bytes at a time.
  const char* FindStop(const char* text) const {
    for (;; text += 8) {
      uint64_t bytes = 0;
      std::memcpy(&bytes, text, 8);
      const uint64_t marks = MarkBelow(bytes, ' ' + 1) | MarkBelow(bytes ^ kOnes * delimiter_, 1);
      if (marks != 0) return text + std::countr_zero(marks) / 8;
    }
  }

  char delimiter_;
  char other_delimiter_;
  size_t width_;
  // One more, which stays empty.
  std::array<std::string_view, kMostCells + 1> cells_;
};

}  // namespace tightknit::io
