#include "core/base/context.h"

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"

namespace tightknit {
namespace {

double Megabytes(size_t bytes) { return static_cast<double>(bytes) / (1 << 20); }

}  // namespace

MemoryLease::~MemoryLease() { context_->reserved_ -= bytes_; }

absl::Status MemoryLease::Resize(size_t bytes, std::string_view purpose) {
  const size_t limit = context_->options_.memory_limit;
  size_t reserved = context_->reserved_.load();
  do {
    const size_t others = reserved - bytes_;
    if (bytes > limit - others) {
      return absl::ResourceExhaustedError(
          absl::StrFormat("%s needs about %.1f MB of memory in all, and the limit is %.1f MB",
                          purpose, Megabytes(others) + Megabytes(bytes), Megabytes(limit)));
    }
  } while (!context_->reserved_.compare_exchange_weak(reserved, reserved - bytes_ + bytes));
  bytes_ = bytes;
  return absl::OkStatus();
}

absl::Status Context::Check() const {
  if (HasPassed(options_.deadline)) {
    return absl::DeadlineExceededError("the deadline passed before the work was done");
  }
  if (cancelled_.load(std::memory_order_relaxed)) {
    return absl::CancelledError("the work was cancelled");
  }
  return absl::OkStatus();
}

absl::StatusOr<MemoryLease> Context::Reserve(size_t bytes, std::string_view purpose) {
  MemoryLease lease(*this);
  TK_RETURN_IF_ERROR(lease.Resize(bytes, purpose));
  return lease;
}

}  // namespace tightknit
