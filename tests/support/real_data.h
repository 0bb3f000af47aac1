// Finds the public data sets, which are not part of the repository.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace tightknit {

// `relative` under the folder that TIGHTKNIT_DATA names, if that is set and the file is there.
std::optional<std::filesystem::path> RealDataPath(std::string_view relative);

}  // namespace tightknit
