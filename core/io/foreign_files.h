// Recognises what people mistake for a graph file, to refuse it as what it is.
#pragma once

#include <string_view>

#include "absl/status/status.h"

namespace tightknit::io {

// For the first bytes after decompression.
absl::Status RefuseBinaryFile(std::string_view head);
// For the start of the decoded text.
absl::Status RefuseForeignText(std::string_view head);

}  // namespace tightknit::io
