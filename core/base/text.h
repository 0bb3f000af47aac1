// Users' text inside our messages.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace tightknit {

// `text` in double quotes, safe for a log line or a status message: valid UTF-8, control characters
// escaped, and cut with "..." after about `max_bytes`.
std::string Quote(std::string_view text, size_t max_bytes = 80);

// The same with room for a path.
std::string QuotePath(const std::filesystem::path& path);

}  // namespace tightknit
