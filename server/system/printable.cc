#include "server/system/printable.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/base/text.h"

namespace tightknit::server {

std::string Printable(std::string_view text, size_t max_bytes) {
  const std::string quoted = Quote(text, max_bytes);
  return absl::StrReplaceAll(quoted.substr(1, quoted.size() - 2), {{"\\\\", "\\"}, {"\\\"", "\""}});
}

std::string MessageOf(const absl::Status& status) {
  constexpr size_t kMaxMessageBytes = 1200;
  return Printable({status.message().data(), status.message().size()}, kMaxMessageBytes);
}

absl::Status Reworded(const absl::Status& status, std::string_view before, std::string_view after) {
  return {status.code(), absl::StrFormat("%s%s%s", before, status.message(), after)};
}

}  // namespace tightknit::server
