#include "server/catalog/name_suggester.h"

#include <algorithm>
#include <bit>
#include <clocale>
#include <cwctype>
#include <functional>
#include <string>

#include "absl/strings/ascii.h"

namespace tightknit::server {
namespace {

// Removes the first character from valid UTF-8.
char32_t TakeCharacter(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const int ones = std::countl_one(lead);
  const size_t length = std::clamp<size_t>(ones, 1, text.size());
  char32_t character = lead & (0xff >> (ones + 1));
  for (const char next : text.substr(1, length - 1)) character = character << 6 | (next & 0x3f);
  text.remove_prefix(length);
  return character;
}

// Sets `folded` to `name` in lower case and without spaces, and says whether that changed it.
bool Fold(std::string_view name, std::u32string& folded) {
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  constexpr char32_t kNoBreakSpace = 0xa0;
  bool changed = false;
  folded.clear();
  while (!name.empty()) {
    const char32_t character = TakeCharacter(name);
    bool is_space = character == kNoBreakSpace;
    char32_t lower = character;
    if (character < 0x80) {
      is_space = absl::ascii_isspace(character);
      lower = static_cast<unsigned char>(absl::ascii_tolower(character));
    } else if (unicode != nullptr) {
      is_space |= iswspace_l(character, unicode) != 0;
      lower = towlower_l(character, unicode);
    }
    if (!is_space) folded += lower;
    changed |= is_space || lower != character;
  }
  return changed;
}

std::string ToUtf8(const std::u32string& characters) {
  std::string text;
  for (const char32_t character : characters) {
    const int extra = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    text += static_cast<char>((extra == 0 ? 0 : 0xff80 >> extra) | character >> (6 * extra));
    for (int shift = 6 * (extra - 1); shift >= 0; shift -= 6) {
      text += static_cast<char>(0x80 | (character >> shift & 0x3f));
    }
  }
  return text;
}

uint32_t Hash(const std::u32string& folded) { return std::hash<std::u32string>()(folded); }

}  // namespace

void NameSuggester::Build() const {
  const std::lock_guard lock(mutex_);
  if (built_) return;
  by_folded_hash_.clear();
  std::u32string folded;
  for (VertexId vertex = 0; vertex < names_.size(); ++vertex) {
    if (Fold(names_.Name(vertex), folded)) by_folded_hash_.emplace_back(Hash(folded), vertex);
  }
  by_folded_hash_.shrink_to_fit();
  std::ranges::sort(by_folded_hash_);
  built_ = true;
}

std::optional<VertexId> NameSuggester::Suggest(std::string_view name) const {
  if (!built_) Build();
  std::u32string folded;
  Fold(name, folded);
  if (const auto plain = names_.Find(ToUtf8(folded))) return plain;
  std::u32string other;
  for (const auto& [hash, vertex] : std::ranges::equal_range(
           by_folded_hash_, Hash(folded), {}, &std::pair<uint32_t, VertexId>::first)) {
    Fold(names_.Name(vertex), other);
    if (other == folded) return vertex;
  }
  return std::nullopt;
}

}  // namespace tightknit::server
