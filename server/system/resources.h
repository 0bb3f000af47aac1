// The processors and memory that this process may use.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

namespace tightknit::server {

inline constexpr size_t kMegabyte = size_t{1} << 20;

struct Memory {
  size_t total = 0;
  // What can still be allocated. Cached file pages count as free.
  size_t available = 0;
};

// Both take the tightest of the machine's limit and those of the process's cgroups (v1 or v2) and
// their ancestors. `root` holds proc/ and sys/.
int UsableCores(const std::filesystem::path& root = "/");
// `cap` is a further limit on the process's resident memory.
Memory UsableMemory(std::optional<size_t> cap, const std::filesystem::path& root = "/");

size_t ResidentBytes(const std::filesystem::path& root = "/");

// Hands the heap's free pages back to the system.
void ReleaseFreeMemory();

}  // namespace tightknit::server
