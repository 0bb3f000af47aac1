#include "server/system/files.h"

#include <array>
#include <cerrno>
#include <fstream>

#include "core/base/text.h"
#include "server/system/resources.h"

namespace tightknit::server {

absl::StatusOr<std::string> ReadSmallFile(const std::filesystem::path& path) {
  std::ifstream in(path, std::ios::binary);
  std::string text;
  std::array<char, 4096> block;
  while (in.read(block.data(), block.size()), in.gcount() > 0) {
    text.append(block.data(), in.gcount());
    if (text.size() > 16 * kMegabyte) {
      return absl::InvalidArgumentError(QuotePath(path) +
                                        " is larger than 16 MiB; check that it is the right file");
    }
  }
  if (!in.eof()) return absl::ErrnoToStatus(errno, "cannot read " + QuotePath(path));
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  return text;
}

}  // namespace tightknit::server
