// Large arrays that respect the memory limit and the deadline.
#pragma once

#include <cstddef>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_format.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/base/status_macros.h"
#include "core/clique/watch.h"

namespace tightknit::clique {

// For something whose final size is not known, so that the error must not name one.
inline absl::Status GrowLease(MemoryLease& lease, size_t bytes, std::string_view purpose,
                              const Context& context) {
  if (lease.Resize(lease.bytes() + bytes, purpose).ok()) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrFormat("%s needs more memory than the limit of %.1f MB", purpose,
                      static_cast<double>(context.options().memory_limit) / (1 << 20)));
}

// Call before scattered writes to a new array. The first few of them would otherwise make the
// kernel clear all its pages, with no chance to stop.
template <typename T>
absl::Status TouchPages(Buffer<T>& array, Watch& watch) {
  constexpr size_t kPageBytes = 4096;
  for (size_t i = 0; i < array.size(); i += kPageBytes / sizeof(T)) {
    array[i] = T{};
    TK_RETURN_IF_ERROR(watch.Spend(kPageBytes / 64));
  }
  return absl::OkStatus();
}

}  // namespace tightknit::clique
