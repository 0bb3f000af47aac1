#include "core/io/table/dictionary.h"

#include <optional>

#include "core/io/parsing.h"

namespace tightknit::io {
namespace {

bool IsQuote(char letter) { return letter == '\'' || letter == '"'; }

// Takes what comes before the first `stop` outside quotes and brackets, or before the end.
std::optional<std::string_view> TakeUntil(std::string_view& text, char stop) {
  char quote = 0;
  size_t depth = 0;
  size_t end = 0;
  for (; end < text.size() && (quote != 0 || depth > 0 || text[end] != stop); ++end) {
    const char letter = text[end];
    if (quote != 0) {
      if (letter == '\\') ++end;
      if (letter == quote) quote = 0;
    } else if (IsQuote(letter)) {
      quote = letter;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      ++depth;
    } else if ((letter == ')' || letter == ']' || letter == '}') && depth-- == 0) {
      return std::nullopt;
    }
  }
  if (quote != 0 || depth > 0) return std::nullopt;
  const std::string_view item = Trim(text.substr(0, end));
  text.remove_prefix(std::min(end + 1, text.size()));
  return item;
}

std::string_view Unwrap(std::string_view item) {
  if (item.starts_with("np.") && item.ends_with(')') && Contains(item, "(")) {
    item = item.substr(item.find('(') + 1);
    item.remove_suffix(1);
  }
  if (item.starts_with("u'")) item.remove_prefix(1);
  return item.size() >= 2 && IsQuote(item[0]) ? item.substr(1, item.size() - 2) : item;
}

}  // namespace

bool ForEachEntry(std::string_view dictionary,
                  absl::FunctionRef<void(std::string_view, std::string_view)> visit) {
  if (dictionary.empty()) return true;
  for (std::string_view rest = dictionary.substr(1, dictionary.size() - 2); !rest.empty();) {
    const std::optional<std::string_view> key = TakeUntil(rest, ':');
    if (!key || rest.empty()) return false;
    const std::optional<std::string_view> value = TakeUntil(rest, ',');
    if (!value) return false;
    visit(Unwrap(*key), Unwrap(*value));
  }
  return true;
}

}  // namespace tightknit::io
