// Holds AdminService to its folder.
#pragma once

#include <filesystem>

#include "absl/status/statusor.h"

namespace tightknit::server {

// The real path of the regular file that `path` names, starting at `data_dir` if it is relative.
// PERMISSION_DENIED if it leads outside, by ".." or by a link; the answer is then the same whether
// or not anything is there.
absl::StatusOr<std::filesystem::path> ResolveUnder(const std::filesystem::path& data_dir,
                                                   const std::filesystem::path& path);

}  // namespace tightknit::server
