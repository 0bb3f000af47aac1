#include "server/config/samples.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <string>

#include "core/base/status_macros.h"

namespace tightknit::server {
namespace {

// The file lasts as long as the process.
absl::StatusOr<std::filesystem::path> FileInMemory(std::string_view text) {
  const int file = memfd_create("sample", MFD_CLOEXEC);
  if (file < 0 || write(file, text.data(), text.size()) != std::ssize(text)) {
    return absl::ErrnoToStatus(errno, "cannot set up the samples; give a graph with --graph");
  }
  return "/proc/self/fd/" + std::to_string(file);
}

absl::StatusOr<std::vector<GraphSpec>> MakeSpecs() {
  std::vector<GraphSpec> specs = {{.name = "friends"}, {.name = "lab"}, {.name = "proteins"}};
  TK_ASSIGN_OR_RETURN(specs[0].path, FileInMemory(kFriendsText));
  TK_ASSIGN_OR_RETURN(specs[1].path, FileInMemory(kLabConceptualText));
  TK_ASSIGN_OR_RETURN(specs[1].physical_path, FileInMemory(kLabPhysicalText));
  TK_ASSIGN_OR_RETURN(specs[2].path, FileInMemory(kProteinsText));
  return specs;
}

}  // namespace

absl::StatusOr<std::vector<GraphSpec>> SampleSpecs(IndexSet indexes) {
  static const absl::StatusOr<std::vector<GraphSpec>> made = MakeSpecs();
  TK_ASSIGN_OR_RETURN(std::vector<GraphSpec> specs, absl::StatusOr<std::vector<GraphSpec>>(made));
  for (GraphSpec& spec : specs) {
    spec.indexes = indexes;
    spec.origin = GraphSpec::Origin::kSample;
  }
  return specs;
}

}  // namespace tightknit::server
