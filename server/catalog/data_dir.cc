#include "server/catalog/data_dir.h"

#include <algorithm>
#include <string>
#include <system_error>

#include "core/base/text.h"
#include "server/system/files.h"

namespace tightknit::server {
namespace {

namespace fs = std::filesystem;

bool IsUnder(const fs::path& folder, const fs::path& path) {
  return std::ranges::mismatch(folder, path).in1 == folder.end();
}

// The part of an absolute `path` that lies below `folder`, or all of it.
fs::path Below(const fs::path& folder, const fs::path& path) {
  const auto [in_folder, in_path] = std::ranges::mismatch(folder, path);
  if (in_folder != folder.end()) return path;
  fs::path rest;
  std::for_each(in_path, path.end(), [&](const fs::path& part) { rest /= part; });
  return rest;
}

}  // namespace

absl::StatusOr<fs::path> ResolveUnder(const fs::path& data_dir, const fs::path& path) {
  if (path.native().find('\0') != std::string::npos) {
    return absl::InvalidArgumentError("the path holds a zero byte");
  }
  std::error_code error;
  const fs::path root = fs::canonical(data_dir, error);
  if (error) return absl::FailedPreconditionError("cannot open --data-dir: " + error.message());
  absl::Status outside = absl::PermissionDeniedError(
      QuotePath(path) + " does not lead to a file under --data-dir; put the file there");

  const fs::path relative = Below(root, Below((fs::absolute(data_dir) / "").parent_path(), path));
  if (relative.is_absolute()) return outside;
  // Step by step, so that no answer depends on what exists outside.
  fs::path real = root;
  for (const fs::path& part : relative) {
    const fs::path next = real / part;
    real = fs::canonical(next, error);
    if (std::error_code ignored; error && !fs::is_symlink(next, ignored)) {
      return absl::NotFoundError("cannot open " + QuotePath(path) +
                                 " under --data-dir: " + error.message());
    }
    if (error || !IsUnder(root, real)) return outside;
  }
  if (!fs::is_regular_file(real, error)) {
    return absl::InvalidArgumentError(QuotePath(path) + " is not a regular file");
  }
  return real;
}

}  // namespace tightknit::server
