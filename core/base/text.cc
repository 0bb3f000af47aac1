#include "core/base/text.h"

#include <simdjson.h>

#include <bit>

#include "absl/strings/str_format.h"

namespace tightknit {
namespace {

// The length of the printable character that `text` starts with, or 0.
size_t PrintableLength(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7f ? 1 : 0;
  const auto length = static_cast<size_t>(std::countl_one(lead));
  if (length > text.size() || !simdjson::validate_utf8(text.data(), length)) return 0;
  const bool is_c1_control = lead == 0xc2 && static_cast<unsigned char>(text[1]) < 0xa0;
  return is_c1_control ? 0 : length;
}

}  // namespace

std::string Quote(std::string_view text, size_t max_bytes) {
  std::string quoted = "\"";
  while (!text.empty() && quoted.size() <= max_bytes) {
    const size_t length = PrintableLength(text);
    if (length == 0) {
      absl::StrAppendFormat(&quoted, "\\x%02x", static_cast<unsigned char>(text[0]));
      text.remove_prefix(1);
      continue;
    }
    if (text[0] == '"' || text[0] == '\\') quoted += '\\';
    quoted += text.substr(0, length);
    text.remove_prefix(length);
  }
  return quoted + (text.empty() ? "\"" : "...\"");
}

std::string QuotePath(const std::filesystem::path& path) { return Quote(path.native(), 300); }

}  // namespace tightknit
