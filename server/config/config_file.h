// Reads the file given to --config.
#pragma once

#include <filesystem>

#include "absl/status/statusor.h"
#include "tightknit/v1/config.pb.h"

namespace tightknit::server {

// JSON or text format. Relative paths in it are made to start at the file's folder.
absl::StatusOr<v1::ServerConfig> ReadConfigFile(const std::filesystem::path& path);

}  // namespace tightknit::server
