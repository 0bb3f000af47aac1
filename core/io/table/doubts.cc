// Tables whose first two columns would make a wrong graph.
#include <algorithm>
#include <set>
#include <utility>

#include "core/base/text.h"
#include "core/io/column_names.h"
#include "core/io/parsing.h"
#include "core/io/table/layout.h"

namespace tightknit::io {
namespace {

bool IsMatrix(Rows data, const Layout& layout, bool complete) {
  const size_t width = layout.width;
  if (width < 3 || !IsNumberColumn(data, 1) || !IsNumberColumn(data, width - 1)) return false;
  if (layout.header.size() >= 3 && data.size() >= 2) {
    // The rows and the columns have the same names.
    const size_t first = layout.header.size() < width ? 0 : 1;
    if (data[0].cell(0) == layout.header[first] && data[1].cell(0) == layout.header[first + 1]) {
      return true;
    }
  }
  if (data.size() < 3 || (complete ? data.size() != width : width < 100)) return false;
  return data[0].cell(1) == data[1].cell(0) && data[0].cell(2) == data[2].cell(0) &&
         data[1].cell(2) == data[2].cell(1) && data[0].cell(0) == data[1].cell(1);
}

bool IsNodeTable(const Layout& layout) {
  if (layout.header.size() < 2) return false;
  const std::string first = NormalName(layout.header[0]);
  return first == "suid" || (IsOneOf(first, {"id", "nodeid", "node"}) && layout.source == 0 &&
                             IsOneOf(NormalName(layout.header[1]), {"label", "name", "nodelabel"}));
}

// As in "layer source target weight".
bool IsMultiplex(Rows data, const Layout& layout, std::string_view file_name) {
  if (layout.layer || layout.width < 3 || Overlap(data, 1, 2) < 0.3) return false;
  if (layout.width == 4 && Contains(file_name, "multiplex")) return true;
  std::set<std::pair<std::string_view, std::string_view>> first_pairs;
  std::set<std::pair<std::string_view, std::string_view>> later_pairs;
  for (const Row& row : data) {
    first_pairs.emplace(row.cell(0), row.cell(1));
    later_pairs.emplace(row.cell(1), row.cell(2));
  }
  return data.size() >= 30 && 10 * CountDistinct(data, 0) < data.size() &&
         CountDistinct(data, 2) > 2 * CountDistinct(data, 0) &&
         3 * first_pairs.size() < 2 * later_pairs.size();
}

// As in "time source target" or "edge source target", with numbers throughout.
bool StartsWithCounter(Rows data, const Layout& layout) {
  if (layout.source != 0 || layout.target != 1 || layout.width < 3) return false;
  const size_t third = CountDistinct(data, 2);
  if (third <= 10 || 2 * third < CountDistinct(data, 1) || Overlap(data, 1, 2) < 0.5) return false;
  if (IsRowNumberColumn(data, 0)) return true;
  const auto number = [](const Row& row) { return ParseNumber(row.cell(0)); };
  return Overlap(data, 0, 1) == 0 && CountDistinct(data, 0) > 3 && IsNumberColumn(data, 0) &&
         std::ranges::is_sorted(data, {}, number);
}

// As in an adjacency list, or where names hold the separator.
bool HasMoreNames(Rows data, const Layout& layout) {
  const size_t third = layout.target + 1;
  return layout.header.empty() && !IsNumberColumn(data, third) &&
         !IsNumberColumn(data, layout.target) &&
         std::max(Overlap(data, layout.source, third), Overlap(data, layout.target, third)) >= 0.5;
}

// As in "(1, 2)".
bool AreTuples(Rows data) {
  return std::ranges::all_of(data, [](const Row& row) {
    const std::string_view first = row.cell(0);
    return first.find_first_of("([") == 0 && first.find_first_of(")]") == std::string_view::npos;
  });
}

// As in "1: 2" or "1 2;".
bool HasStrayPunctuation(Rows data, const Layout& layout) {
  const auto ends_in_mark = [](std::string_view name) {
    return name.ends_with(':') || name.ends_with(';') || name.ends_with(',');
  };
  const size_t marked = std::ranges::count_if(data, [&](const Row& row) {
    return ends_in_mark(row.cell(layout.source)) != ends_in_mark(row.cell(layout.target));
  });
  return 2 * marked > data.size();
}

// Another pair of columns that looks more like the vertices.
std::optional<std::pair<size_t, size_t>> BetterPair(Rows data, const Layout& layout) {
  if (StartsWithCounter(data, layout)) return {{1, 2}};
  const size_t third = layout.target + 1;
  if (layout.width <= third || Overlap(data, layout.source, layout.target) > 0) return std::nullopt;
  const bool third_is_number = IsNumberColumn(data, third);
  if (IsFractionColumn(data, third)) return std::nullopt;
  for (const auto& [kept, dropped] :
       {std::pair(layout.source, layout.target), std::pair(layout.target, layout.source)}) {
    if (IsFractionColumn(data, dropped) && !IsFractionColumn(data, kept)) return {{kept, third}};
    if (third_is_number) continue;
    const bool only_text = IsNumberColumn(data, dropped) && !IsNumberColumn(data, kept);
    if (Overlap(data, kept, third) >= 0.1 || (only_text && dropped == layout.target)) {
      return {{kept, third}};
    }
  }
  return std::nullopt;
}

}  // namespace

absl::Status CheckDefaultColumns(const TableSample& sample, Rows data, const Layout& layout,
                                 const Reading& reading) {
  if (data.empty()) return absl::OkStatus();
  const std::string& prefix = reading.options.prefix;
  const auto refuse = [&](const std::string& cause) {
    return LineError(data[0].line, "%s; to read %s as it stands, set option %starget=%d", cause,
                     Quote(data[0].text, 60), prefix, layout.target + 1);
  };
  if (IsMatrix(data, layout, sample.complete)) {
    return refuse("this looks like an adjacency matrix; save it as a list of edges");
  }
  if (IsNodeTable(layout)) {
    return refuse("this looks like a table of nodes; give the table with sources and targets");
  }
  if (AreTuples(data)) return refuse("the rows are in brackets; remove them");
  if (HasStrayPunctuation(data, layout)) {
    return refuse(absl::StrFormat(
        "the names of one column end in punctuation; remove it, or set option %sdelimiter",
        prefix));
  }
  // Rows that differ in width get a better message from the reader.
  if (layout.has_dictionaries || std::ranges::any_of(data, [&](const Row& row) {
        return layout.dialect.splits_at_blanks() && row.cells.size() != layout.width;
      })) {
    return absl::OkStatus();
  }
  if (IsMultiplex(data, layout, reading.file_name)) {
    return refuse(absl::StrFormat(
        "column 1 looks like the layer of a multiplex network; set options %slayer-column=1 and "
        "%slayer",
        prefix, prefix));
  }
  if (const auto pair = BetterPair(data, layout)) {
    return refuse(absl::StrFormat(
        "the vertices seem to be in columns %d and %d%s; if so, set options %ssource=%d and "
        "%starget=%d",
        pair->first + 1, pair->second + 1,
        layout.dialect.splits_at_blanks() ? ", unless names hold spaces and need quotes" : "",
        prefix, pair->first + 1, prefix, pair->second + 1));
  }
  if (HasMoreNames(data, layout)) {
    return refuse(
        absl::StrFormat("%s holds names of vertices too; list one edge in each row, and put names "
                        "that hold a %s in quotes",
                        layout.ColumnLabel(layout.target + 1), layout.dialect.DelimiterName()));
  }
  if (IsFractionColumn(data, layout.target) && !IsFractionColumn(data, layout.source)) {
    return refuse(absl::StrFormat("%s looks like weights, so a column of names is missing",
                                  layout.ColumnLabel(layout.target)));
  }
  return absl::OkStatus();
}

}  // namespace tightknit::io
