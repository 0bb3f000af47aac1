#include "core/io/layer/memory_account.h"

#include "absl/strings/str_format.h"

namespace tightknit::io {
namespace {

constexpr std::string_view kPurpose = "reading the graph";

}  // namespace

absl::Status MemoryAccount::Charge(size_t bytes) {
  const size_t total = lease_.bytes() + bytes;
  absl::Status status = lease_.Resize(total, kPurpose);
  const double fraction = position_.fraction();
  if (status.ok() || fraction <= 0 || fraction >= 1) return status;
  return absl::ResourceExhaustedError(absl::StrFormat(
      "%s; that is after %.0f%% of the file, so all of it may need about %.0f MB", status.message(),
      100 * fraction, static_cast<double>(total) / fraction / (1 << 20)));
}

void MemoryAccount::Refund(size_t bytes) {
  lease_.Resize(lease_.bytes() - bytes, kPurpose).IgnoreError();
}

}  // namespace tightknit::io
