// Text on its way into a log line, a status or a terminal.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace tightknit::server {

// Like Quote, but without adding or escaping quotes: for whole messages.
std::string Printable(std::string_view text, size_t max_bytes);

// The message of `status`, printable, and short enough for gRPC's trailers.
std::string MessageOf(const absl::Status& status);

// The same code, with text round the message.
absl::Status Reworded(const absl::Status& status, std::string_view before,
                      std::string_view after = "");

}  // namespace tightknit::server
