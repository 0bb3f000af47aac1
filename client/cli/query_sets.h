// Vertex names from a file or standard input.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace tightknit::cli {

using QuerySet = std::vector<std::string>;

// The content of `path`, or of standard input for "-".
absl::StatusOr<std::string> ReadInput(const std::string& path);

// One set for each line that is neither blank nor a comment ("# ..."). Double quotes keep a name
// whole. `separator` is tab, comma, semicolon, space or line; if empty, it is the first of those
// that the text has outside quotes.
absl::StatusOr<std::vector<QuerySet>> ParseQuerySets(std::string_view text,
                                                     std::string_view separator);

// All names as one set. With several lines and no `separator`, only tabs part a line, so that a
// list of names needs no quotes.
absl::StatusOr<QuerySet> ParseQuerySet(std::string_view text, std::string_view separator);

}  // namespace tightknit::cli
