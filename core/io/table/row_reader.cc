#include "core/io/table/row_reader.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/io/column_names.h"
#include "core/io/edge_attributes.h"
#include "core/io/parsing.h"
#include "core/io/table/dictionary.h"
#include "core/io/table/plain_rows.h"

namespace tightknit::io {
namespace {

// Lines of one kind that deserve a warning.
struct Doubtful {
  void Add(int64_t at_line, std::string_view text) {
    if (count++ == 0) first = absl::StrFormat("line %d (%s)", at_line, Quote(text, 60));
  }
  std::string Describe() const {
    return count == 1 ? first : absl::StrFormat("%s, with %d more,", first, count - 1);
  }

  int64_t count = 0;
  std::string first;
};

class RowReader {
 public:
  RowReader(const Layout& layout, Reading& reading)
      : layout_(layout),
        reading_(reading),
        input_(reading.input),
        prefix_(reading.options.prefix),
        filter_(reading),
        attributes_(reading) {}

  absl::Status Run() {
    const bool may_be_plain = layout_.width <= PlainRowSplitter::kMostCells &&
                              layout_.width > std::max(layout_.source, layout_.target) &&
                              !layout_.has_dictionaries && !IsWiderThanHeader(layout_.width);
    for (lines_ = input_.WholeLines(); !lines_.empty(); lines_ = input_.WholeLines()) {
      while (!lines_.empty()) {
        if (may_be_plain) TK_RETURN_IF_ERROR(ReadPlainRows());
        if (!lines_.empty()) TK_RETURN_IF_ERROR(ReadOneRow());
      }
    }
    WarnOfDoubtfulLines();
    return UsesAttributes() ? attributes_.Finish() : filter_.Finish();
  }

 private:
  bool UsesAttributes() const { return layout_.has_dictionaries && !layout_.layer; }

  void Advance(size_t bytes, int64_t lines) {
    input_.Skip(bytes, lines);
    lines_.remove_prefix(bytes);
  }

  absl::Status ReadPlainRows() {
    constexpr size_t kNoCell = PlainRowSplitter::kMostCells;
    const size_t source = layout_.source;
    const size_t target = layout_.target;
    const size_t weight = std::min(layout_.probability.value_or(kNoCell), kNoCell);
    const size_t layer = std::min(layout_.layer.value_or(kNoCell), kNoCell);
    const std::string_view heading =
        source < layout_.header.size() ? std::string_view(layout_.header[source]) : "";
    LayerBuilder& builder = reading_.builder;
    const char* row = lines_.data();
    int64_t line = input_.line();
    for (const char* end = row + lines_.size(); row != end; ++line) {
      const char* next = plain_.Split(row);
      if (next == nullptr || plain_.cell(source) == heading) break;
      row = next;
      if (!filter_.Keeps(plain_.cell(layer))) continue;
      TK_RETURN_IF_ERROR(
          builder.AddEdge(plain_.cell(source), plain_.cell(target), plain_.cell(weight), line));
    }
    Advance(row - lines_.data(), line - input_.line());
    return absl::OkStatus();
  }

  absl::Status ReadOneRow() {
    if (const size_t blanks = std::min(lines_.size(), lines_.find_first_not_of('\n')); blanks > 0) {
      reading_.report.lines_skipped += static_cast<int64_t>(blanks);
      Advance(blanks, static_cast<int64_t>(blanks));
      return absl::OkStatus();
    }
    std::string_view rest = lines_;
    text_ = TakeLine(rest);
    line_ = input_.line();
    if (IsComment()) {
      ++reading_.report.lines_skipped;
      Advance(lines_.size() - rest.size(), 1);
      return absl::OkStatus();
    }
    TK_RETURN_IF_ERROR(SplitRow());
    if (HoldsNoEdge()) {
      reading_.report.lines_skipped += record_.lines;
    } else {
      TK_RETURN_IF_ERROR(CheckShape());
      if (HasOddWidth()) odd_rows_.Add(line_, text_);
      TK_RETURN_IF_ERROR(AddEdge());
    }
    Advance(record_.bytes, record_.lines);
    return absl::OkStatus();
  }

  bool IsComment() {
    const LineKind kind = ClassifyLine(text_, layout_.dialect);
    if (kind != LineKind::kTagged) return kind == LineKind::kComment;
    SplitRecord(text_, layout_.dialect, record_);
    if (IsHashtagRow(record_, layout_.has_hashtags ? layout_.width : 0)) return false;
    if (record_.cells.size() == layout_.width &&
        (!layout_.has_numbered_vertices || ParseNumber(record_.cell(1))) &&
        !IsSameName(record_.cell(0), layout_.header.empty() ? "" : layout_.header[0])) {
      comments_like_edges_.Add(line_, text_);
    }
    return true;
  }

  absl::Status SplitRow() {
    SplitResult result = SplitRecord(lines_, layout_.dialect, record_);
    while (result == SplitResult::kOpenQuote && lines_.size() < kMaxItemBytes &&
           !(input_.at_end() && lines_.size() == input_.window().size())) {
      const size_t window = input_.Fill(2 * input_.window().size() + 1).size();
      lines_ = input_.at_end() ? input_.window() : input_.WholeLines();
      text_ = lines_.substr(0, text_.size());
      result = SplitRecord(lines_, layout_.dialect, record_);
      if (window > kMaxItemBytes) break;
    }
    if (result == SplitResult::kTooManyColumns) {
      return LineError(line_,
                       "the row has more than the limit of %d columns; is this an edge list?",
                       kMaxColumns);
    }
    if (result != SplitResult::kDone) {
      return LineError(line_,
                       "a quote in %s is never closed; close it, or if it is part of a name, put "
                       "the name in quotes and double it",
                       Quote(text_, 60));
    }
    // Files joined from several sources mix tabs and spaces.
    if (record_.cells.size() == 1 && layout_.dialect.delimiter == '\t' && record_.lines == 1 &&
        layout_.has_numbered_vertices && !reading_.options.delimiter) {
      Record words;
      if (SplitRecord(text_, Dialect(), words) == SplitResult::kDone && words.unescaped.empty() &&
          ParseNumber(words.cell(0))) {
        record_.cells = words.cells;
      }
    }
    return absl::OkStatus();
  }

  // An empty row, the header of a file that was joined on, or a row of units or totals.
  bool HoldsNoEdge() {
    if (record_.cells.empty() || std::ranges::equal(record_.cells, layout_.header)) return true;
    const std::string_view source = record_.cell(layout_.source);
    const std::string_view target = record_.cell(layout_.target);
    if (!source.empty() && !target.empty()) return false;
    const std::string other = NormalName(source.empty() ? target : source);
    const bool is_bare = source.empty() && target.empty();
    if (!is_bare && !IsOneOf(other, {"total", "totals", "grandtotal", "sum"})) return false;
    rows_without_names_.Add(line_, text_);
    return true;
  }

  bool IsWiderThanHeader(size_t width) const {
    return !layout_.header.empty() && width > layout_.header.size() && !layout_.is_explicit;
  }

  // Whether the cells after the names can only be a weight and a time, which some rows lack.
  bool HasOptionalNumbers() const {
    const size_t names_end = std::max(layout_.source, layout_.target) + 1;
    const size_t width = record_.cells.size();
    const bool has_fraction = IsFraction(record_.cell(names_end));
    const bool is_blank = layout_.dialect.splits_at_blanks();
    if (width == names_end) {
      // "a 0.5" has lost a name.
      const std::string_view last = record_.cells.back();
      return layout_.has_numbered_vertices ? !IsFraction(last) : !ParseNumber(last) || !is_blank;
    }
    if (width > names_end + (has_fraction ? 2 : 1)) return false;
    // "Chicago Route 66" may be two names.
    const bool whole_number_is_weight =
        layout_.has_numbered_vertices || !is_blank || layout_.width > names_end;
    return std::all_of(record_.cells.begin() + names_end, record_.cells.end(), ParseNumber) &&
           (has_fraction || whole_number_is_weight);
  }

  size_t ExpectedWidth() const {
    return layout_.header.empty() ? layout_.width : std::max(layout_.width, layout_.header.size());
  }

  // Between delimiters, a short row merely lacks its last values.
  bool HasOddWidth() const {
    const size_t width = record_.cells.size();
    return width > ExpectedWidth() || (width < layout_.width && layout_.dialect.splits_at_blanks());
  }

  bool HasBelievableWidth() const {
    const size_t width = record_.cells.size();
    if (layout_.has_dictionaries || !record_.dictionary.empty()) {
      return width == 2 || layout_.is_explicit || layout_.layer;
    }
    // A header of two names may leave a third column unnamed.
    if (IsWiderThanHeader(width)) return layout_.header.size() == 2 && HasOptionalNumbers();
    if (width == layout_.width || layout_.is_explicit) return true;
    if (!layout_.dialect.splits_at_blanks()) {
      return width < layout_.width || !layout_.header.empty() || HasOptionalNumbers();
    }
    return width == layout_.header.size() || HasOptionalNumbers();
  }

  absl::Status CheckShape() const {
    const size_t width = record_.cells.size();
    const std::string separator = layout_.dialect.DelimiterName();
    if (width == 1 && !Contains(text_, {&layout_.dialect.delimiter, 1})) {
      return LineError(line_,
                       "%s has one name, but an edge needs two; complete or remove the line, or if "
                       "the separator is not %s, set option %sdelimiter",
                       Quote(text_, 60), separator, prefix_);
    }
    for (const size_t column : {layout_.source, layout_.target}) {
      if (!record_.cell(column).empty()) continue;
      return LineError(line_,
                       "%s of %s is empty, but an edge needs two names; complete or remove the "
                       "line, or set options %ssource and %starget",
                       layout_.ColumnLabel(column), Quote(text_, 60), prefix_, prefix_);
    }
    if (HasBelievableWidth()) return absl::OkStatus();
    const size_t expected = layout_.has_dictionaries ? 2
                            : layout_.header.empty() ? layout_.width
                                                     : layout_.header.size();
    return LineError(
        line_,
        "%s has %d fields where %d are expected, so the row cannot be split; if %s, put them in "
        "quotes or separate the columns with tabs (option %sdelimiter); if the other fields do not "
        "matter, set options %ssource and %starget",
        Quote(text_, 60), width, expected,
        layout_.dialect.splits_at_blanks() ? "names hold spaces"
                                           : "names or numbers hold a " + separator,
        prefix_, prefix_, prefix_);
  }

  absl::Status AddEdge() {
    const std::string_view source = record_.cell(layout_.source);
    const std::string_view target = record_.cell(layout_.target);
    if (UsesAttributes()) {
      if (!ForEachEntry(record_.dictionary,
                        [&](auto key, auto value) { attributes_.Set(key, value); })) {
        return LineError(line_, "the attributes %s are not a dictionary; correct them",
                         Quote(record_.dictionary, 60));
      }
      return attributes_.AddEdge(source, target, line_);
    }
    if (layout_.layer && !filter_.Keeps(record_.cell(*layout_.layer))) return absl::OkStatus();
    std::string_view weight = layout_.probability ? Trim(record_.cell(*layout_.probability)) : "";
    if (weight.empty() && record_.dictionary.size() > 2) weight = record_.dictionary;
    return reading_.builder.AddEdge(source, target, weight, line_);
  }

  void WarnOfDoubtfulLines() {
    if (odd_rows_.count > 0) {
      reading_.warnings.push_back(absl::StrFormat(
          "%s does not have the usual %d fields; check that its names are in %s and %s",
          odd_rows_.Describe(), ExpectedWidth(), layout_.ColumnLabel(layout_.source),
          layout_.ColumnLabel(layout_.target)));
    }
    if (comments_like_edges_.count > 0) {
      reading_.warnings.push_back(
          absl::StrFormat("%s was skipped as a comment; if it is an edge, set option %scomments=no",
                          comments_like_edges_.Describe(), prefix_));
    }
    if (rows_without_names_.count > 0) {
      reading_.warnings.push_back(rows_without_names_.Describe() +
                                  " was skipped, as it names no vertices");
    }
  }

  const Layout& layout_;
  Reading& reading_;
  TextInput& input_;
  const std::string& prefix_;
  LayerFilter filter_;
  EdgeAttributes attributes_;
  PlainRowSplitter plain_{layout_.dialect.delimiter, layout_.width};

  // The whole lines at the front of the input.
  std::string_view lines_;
  // The row in hand, its first line and that line's number.
  Record record_;
  std::string_view text_;
  int64_t line_ = 0;

  Doubtful comments_like_edges_;
  Doubtful rows_without_names_;
  Doubtful odd_rows_;
};

}  // namespace

absl::Status ReadRows(const Layout& layout, Reading& reading) {
  return RowReader(layout, reading).Run();
}

}  // namespace tightknit::io
