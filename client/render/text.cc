#include "client/render/text.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <optional>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace tightknit::cli {
namespace {

constexpr std::string_view kWhitespace = "\t\n\r";

struct Character {
  std::string_view bytes;
  // Unset for a byte that starts no valid UTF-8 sequence.
  std::optional<char32_t> code;
};

Character TakeCharacter(std::string_view& text) {
  constexpr char32_t kSmallestOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto length = static_cast<size_t>(std::countl_one(lead));
  Character character{text.substr(0, 1), std::nullopt};
  if (length == 0) character.code = lead;
  if (length >= 2 && length <= 4 && length <= text.size()) {
    char32_t code = lead & (0x7f >> length);
    bool valid = true;
    for (const char next : text.substr(1, length - 1)) {
      valid &= (next & 0xc0) == 0x80;
      code = code << 6 | (next & 0x3f);
    }
    valid &= code >= kSmallestOfLength[length] && code <= 0x10ffff;
    if (valid && (code < 0xd800 || code > 0xdfff)) character = {text.substr(0, length), code};
  }
  text.remove_prefix(character.bytes.size());
  return character;
}

bool IsHarmless(char32_t code) {
  const bool is_control = code < 0x20 || (code >= 0x7f && code < 0xa0);
  const bool moves_text = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return !is_control && !moves_text && code != 0xfffe && code != 0xffff;
}

std::string InQuotes(const std::string& text) {
  return '"' + absl::StrReplaceAll(text, {{"\"", "\"\""}}) + '"';
}

}  // namespace

bool IsUtf8(std::string_view text) {
  while (!text.empty()) {
    if (!TakeCharacter(text).code) return false;
  }
  return true;
}

std::string Printable(std::string_view text, std::string_view kept) {
  std::string printable;
  while (!text.empty()) {
    const auto [bytes, code] = TakeCharacter(text);
    if (code && (IsHarmless(*code) || kept.find(bytes) != std::string_view::npos)) {
      printable += bytes;
    } else if (bytes.size() == 1) {
      absl::StrAppendFormat(&printable, "\\x%02x", static_cast<unsigned char>(bytes[0]));
    } else {
      absl::StrAppendFormat(&printable, "\\u%04x", static_cast<uint32_t>(*code));
    }
  }
  return printable;
}

std::string ListItem(std::string_view name) {
  const bool is_plain = !name.empty() && name.front() != ' ' && name.back() != ' ' &&
                        name.find_first_of(",\"") == std::string_view::npos;
  return is_plain ? Printable(name) : InQuotes(Printable(name));
}

std::string CsvField(std::string_view text) {
  std::string field = Printable(text, kWhitespace);
  const size_t start = field.find_first_not_of(' ');
  if (start != std::string::npos &&
      std::string_view("=+-@\t\n\r").find(field[start]) != std::string_view::npos) {
    field.insert(0, "'");
  }
  // Spreadsheets in many locales split at semicolons and tabs as well.
  const bool needs_quotes = field.find_first_of(",;\"\t\n\r") != std::string::npos ||
                            field.starts_with(' ') || field.ends_with(' ');
  return needs_quotes ? InQuotes(field) : field;
}

std::string XmlText(std::string_view text) {
  return absl::StrReplaceAll(Printable(text, kWhitespace), {{"&", "&amp;"},
                                                            {"<", "&lt;"},
                                                            {">", "&gt;"},
                                                            {"\"", "&quot;"},
                                                            {"\t", "&#9;"},
                                                            {"\n", "&#10;"},
                                                            {"\r", "&#13;"}});
}

std::string DotString(std::string_view text) {
  // Graphviz reads no string longer than 16 KiB, but joins pieces that have a + between them.
  constexpr size_t kMaxPieceBytes = 8000;
  const std::string printable = Printable(text);
  std::string quoted = "\"";
  size_t piece_start = 0;
  for (std::string_view rest = printable; !rest.empty();) {
    if (quoted.size() - piece_start > kMaxPieceBytes) {
      quoted += "\" + \"";
      piece_start = quoted.size();
    }
    const std::string_view bytes = TakeCharacter(rest).bytes;
    if (bytes == "\"" || bytes == "\\") quoted += '\\';
    // Graphviz expands entities even in plain labels.
    quoted += bytes == "&" ? "&amp;" : bytes;
  }
  return quoted + '"';
}

size_t CharacterCount(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
}

std::string Shortened(std::string_view text, size_t max_characters) {
  if (CharacterCount(text) <= max_characters) return std::string(text);
  std::string shortened;
  for (size_t i = 1; i < max_characters; ++i) shortened += TakeCharacter(text).bytes;
  return shortened + "…";
}

std::string ExactNumber(double value) {
  char digits[32];
  return {digits, std::to_chars(std::begin(digits), std::end(digits), value).ptr};
}

std::string RoundedNumber(double value) {
  if (std::abs(value) < 0.01) return absl::StrFormat("%.3g", value);
  std::string number = absl::StrFormat("%.4f", value);
  number.erase(number.find_last_not_of('0') + 1);
  if (number.ends_with('.')) number.pop_back();
  return number;
}

std::string Counted(int64_t count, std::string_view one, std::string_view many) {
  return absl::StrFormat("%d %s", count, count == 1 ? one : many);
}

}  // namespace tightknit::cli
