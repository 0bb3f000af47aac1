#include "core/io/table/record.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "core/io/limits.h"
#include "core/io/parsing.h"

namespace tightknit::io {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

class Splitter {
 public:
  Splitter(std::string_view text, const Dialect& dialect, Record& record)
      : text_(text), dialect_(dialect), record_(record) {}

  SplitResult Run() {
    FindLineEnd();
    while (true) {
      SkipPadding();
      if (position_ == line_end_ || TakeTail()) break;
      if (record_.cells.size() == kMaxColumns) return SplitResult::kTooManyColumns;
      if (text_[position_] != dialect_.quote) {
        TakePlainCell();
      } else if (const SplitResult result = TakeQuotedCell(); result != SplitResult::kDone) {
        return result;
      }
      if (position_ < line_end_) ++position_;
    }
    while (!record_.cells.empty() && record_.cells.back().empty()) record_.cells.pop_back();
    record_.bytes = std::min(line_end_ + 1, text_.size());
    return SplitResult::kDone;
  }

 private:
  bool IsDelimiter(char letter) const {
    return dialect_.splits_at_blanks() ? IsBlank(letter) : letter == dialect_.delimiter;
  }
  bool IsPadding(char letter) const { return IsBlank(letter) && letter != dialect_.delimiter; }

  void FindLineEnd() { line_end_ = std::min(text_.find('\n', position_), text_.size()); }

  void SkipPadding() {
    while (position_ < line_end_ && (text_[position_] == ' ' || IsPadding(text_[position_]))) {
      ++position_;
    }
  }

  // Takes a dictionary or a comment that fills the rest of the line.
  bool TakeTail() {
    const char first = text_[position_];
    if ((first != '#' && first != '{') || record_.cells.size() < 2) return false;
    const std::string_view rest = Trim(text_.substr(position_, line_end_ - position_));
    if (first == '#') return dialect_.splits_at_blanks() && dialect_.comments != false;
    const bool opens = rest == "{}" || rest.starts_with("{'") || rest.starts_with("{\"") ||
                       rest.starts_with("{u'");
    if (!opens || !rest.ends_with('}')) return false;
    if (!dialect_.splits_at_blanks() && record_.cells.size() > 2) return false;
    record_.dictionary = rest;
    return true;
  }

  void TakePlainCell() {
    const size_t begin = position_;
    while (position_ < line_end_ && !IsDelimiter(text_[position_])) ++position_;
    std::string_view cell = Trim(text_.substr(begin, position_ - begin));
    // Spreadsheets are given ="007" to keep the zeros.
    if (cell.size() > 3 && cell.starts_with("=\"") && cell.ends_with('"')) {
      cell = cell.substr(2, cell.size() - 3);
    }
    if (!cell.empty() || !dialect_.splits_at_blanks()) record_.cells.push_back(cell);
  }

  // A quote inside is doubled, or else has a backslash before it, as R writes it.
  SplitResult TakeQuotedCell() {
    const size_t close = FindClosingQuote(false);
    if (TakeQuotedUpTo(close, false) || TakeQuotedUpTo(FindClosingQuote(true), true)) {
      return SplitResult::kDone;
    }
    if (close == kNowhere) return SplitResult::kOpenQuote;
    if (close > line_end_) return SplitResult::kStrayQuote;
    // The quotes are part of the name, as in: "Weird Al" Yankovic
    TakePlainCell();
    return SplitResult::kDone;
  }

  size_t FindClosingQuote(bool backslashes) const {
    for (size_t i = position_ + 1; i < text_.size(); ++i) {
      if (backslashes && text_[i] == '\\') {
        ++i;
      } else if (text_[i] == dialect_.quote) {
        if (backslashes || i + 1 == text_.size() || text_[i + 1] != dialect_.quote) return i;
        ++i;
      }
    }
    return kNowhere;
  }

  bool TakeQuotedUpTo(size_t close, bool backslashes) {
    if (close == kNowhere) return false;
    size_t end = close + 1;
    while (!dialect_.splits_at_blanks() && end < text_.size() && IsPadding(text_[end])) ++end;
    if (end < text_.size() && text_[end] != '\n' && !IsDelimiter(text_[end])) return false;

    const std::string_view inside = text_.substr(position_ + 1, close - position_ - 1);
    record_.cells.push_back(Unescape(inside, backslashes ? '\\' : dialect_.quote));
    position_ = end;
    if (position_ > line_end_) {
      record_.lines += std::ranges::count(inside, '\n');
      FindLineEnd();
    }
    return true;
  }

  std::string_view Unescape(std::string_view inside, char escape) {
    if (inside.find(escape) == kNowhere) return inside;
    std::string& text = record_.unescaped.emplace_back();
    for (size_t i = 0; i < inside.size(); ++i) {
      if (inside[i] == escape && i + 1 < inside.size() && inside[i + 1] == dialect_.quote) ++i;
      text += inside[i];
    }
    return text;
  }

  std::string_view text_;
  const Dialect& dialect_;
  Record& record_;
  size_t position_ = 0;
  size_t line_end_ = 0;
};

bool IsWordLetter(char letter) {
  return absl::ascii_isalnum(letter) || letter == '_' || !absl::ascii_isascii(letter);
}

}  // namespace

std::string Dialect::DelimiterName() const {
  switch (delimiter) {
    case ' ':
      return "space";
    case '\t':
      return "tab";
    case ',':
      return "comma";
    case ';':
      return "semicolon";
    case '|':
      return "pipe";
    default:
      return {delimiter};
  }
}

SplitResult SplitRecord(std::string_view text, const Dialect& dialect, Record& record) {
  record.cells.clear();
  record.dictionary = {};
  record.lines = 1;
  if (!record.unescaped.empty()) record.unescaped.clear();
  return Splitter(text, dialect, record).Run();
}

LineKind ClassifyLine(std::string_view line, const Dialect& dialect) {
  line = Trim(line);
  if (line.empty()) return LineKind::kComment;
  if (IsWordLetter(line[0]) || dialect.comments == false) return LineKind::kData;
  if (line[0] == '#' || line[0] == '%') {
    const bool is_tag = line.size() > 1 && IsWordLetter(line[1]) && !dialect.comments;
    return is_tag ? LineKind::kTagged : LineKind::kComment;
  }
  const bool is_rule = line.find_first_not_of("-=+|:,; \t") == kNowhere &&
                       (Contains(line, "---") || Contains(line, "==="));
  return is_rule || line.starts_with("```") || line.starts_with("// ") ? LineKind::kComment
                                                                       : LineKind::kData;
}

bool IsHashtag(std::string_view cell) {
  return cell.size() > 1 && cell[0] == '#' && IsWordLetter(cell[1]);
}

bool IsHashtagRow(const Record& record, size_t width) {
  return IsHashtag(record.cell(0)) && (IsHashtag(record.cell(1)) || record.cells.size() == width);
}

}  // namespace tightknit::io
