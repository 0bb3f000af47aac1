// Small files: the config and the tokens.
#pragma once

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"

namespace tightknit::server {

// The whole of a file of at most 16 MiB, without a UTF-8 byte-order mark. Errors name the file.
absl::StatusOr<std::string> ReadSmallFile(const std::filesystem::path& path);

}  // namespace tightknit::server
