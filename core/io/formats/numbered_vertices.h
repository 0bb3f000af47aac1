// The vertices of a format whose header declares them as the numbers 1 to n.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/io/format.h"

namespace tightknit::io {

// Takes the next line that is neither blank nor a comment, trimmed, and counts the others.
bool NextContentLine(Reading& reading, std::string_view comment_marks, std::string_view& line);

// Nothing is allocated on the word of the header.
class NumberedVertices {
 public:
  explicit NumberedVertices(Reading& reading) : reading_(reading) {}

  // Each call is about the line that was taken last.
  absl::Status Declare(uint64_t vertices, uint64_t entries);
  bool declared() const { return header_line_ != 0; }
  uint64_t count() const { return count_; }
  // For a file that shows that it counts from 0.
  void StartAtZero() { first_ = 0; }

  // The name of the vertex that `number` spells. It is a part of `number`.
  absl::StatusOr<std::string_view> Name(std::string_view number) const;
  absl::Status AddEdge(std::string_view source, std::string_view target, std::string_view weight);

  // The error for a file that has `found` of something, when the header declares otherwise.
  absl::Status Miscount(std::string_view things, uint64_t declared, uint64_t found) const;
  // Adds the vertices that no edge named.
  absl::Status Finish();

 private:
  int64_t line() const { return reading_.input.line() - 1; }

  Reading& reading_;
  uint64_t first_ = 1;
  uint64_t count_ = 0;
  int64_t header_line_ = 0;
};

}  // namespace tightknit::io
