// The Python dictionaries in NetworkX's edge lists.
#pragma once

#include <string_view>

#include "absl/functional/function_ref.h"

namespace tightknit::io {

// Calls `visit(key, value)` for each entry of "{'key': value, ...}", without quotes or NumPy's
// wrappers. Returns false if the text is no dictionary.
bool ForEachEntry(std::string_view dictionary,
                  absl::FunctionRef<void(std::string_view key, std::string_view value)> visit);

}  // namespace tightknit::io
