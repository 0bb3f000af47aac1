#include "tests/support/real_data.h"

#include <cstdlib>

namespace tightknit {

std::optional<std::filesystem::path> RealDataPath(std::string_view relative) {
  const char* folder = std::getenv("TIGHTKNIT_DATA");
  if (folder == nullptr || *folder == '\0') return std::nullopt;
  std::filesystem::path path = std::filesystem::path(folder) / relative;
  if (!std::filesystem::exists(path)) return std::nullopt;
  return path;
}

}  // namespace tightknit
