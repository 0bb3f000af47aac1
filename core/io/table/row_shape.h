// Whether a row fits the layout of its table.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/io/table/layout.h"

namespace tightknit::io {

struct NumberedLine {
  std::string_view text;
  int64_t number;
};

size_t ExpectedWidth(const Layout& layout);
bool IsWiderThanHeader(const Layout& layout, size_t width);

// Fails if the row lacks a name, or if its cells may have been split in the wrong places. `prefix`
// goes before the options that the message names.
absl::Status CheckShape(const Layout& layout, const Record& row, NumberedLine line,
                        std::string_view prefix);
// Whether a row that passes still deserves a warning.
bool HasOddWidth(const Layout& layout, const Record& row);

}  // namespace tightknit::io
