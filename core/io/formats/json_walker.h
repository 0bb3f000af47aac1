// Finds the nodes and links in JSON of any size, holding only one of them at a time.
#pragma once

#include <cstdint>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "core/io/stream/text_input.h"

namespace tightknit::io {

enum class JsonRole { kNode, kLink, kEither };

struct JsonPiece {
  JsonRole role;
  // Only the brackets and quotes have been checked.
  std::string_view text;
  // Set if the nodes are the members of an object, in which case it is the key, in quotes.
  std::string_view key;
  int64_t line;
};

// Visits the elements of "nodes", "links", "edges" and "elements" at any depth, or those of a list
// that is the whole file, or the lines of JSON Lines. Returns whether it saw a list for links.
absl::StatusOr<bool> WalkJson(TextInput& input,
                              absl::FunctionRef<absl::Status(const JsonPiece&)> visit);

}  // namespace tightknit::io
