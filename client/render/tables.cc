#include "client/render/tables.h"

#include <algorithm>
#include <unordered_set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/render/text.h"

namespace tightknit::cli {
namespace {

constexpr size_t kLineWidth = 100;
constexpr size_t kLeastMembersWidth = 40;
constexpr size_t kColumnGap = 2;

using NumberFormat = std::string (*)(double);

template <typename Number>
std::string Cell(const std::optional<Number>& value, NumberFormat format) {
  if (!value) return "";
  if constexpr (std::is_floating_point_v<Number>) return format(*value);
  return std::to_string(*value);
}

std::string LevelCell(const Group& group) { return group.k > 0 ? std::to_string(group.k) : ""; }

void AppendMeasures(const Group& group, NumberFormat format, Row& row) {
  for (const Measure& measure : group.measures) {
    row.push_back(
        std::visit([&](auto value) { return Cell(std::optional(value), format); }, measure));
  }
}

// Number, k, vertices, edges, density, diameter and the measures.
Row Figures(const Answer& answer, const Group& group, NumberFormat format) {
  Row row = {std::to_string(group.number),
             LevelCell(group),
             group.absence.empty() ? std::to_string(group.vertex_count) : "",
             Cell(group.edge_count, format),
             Cell(group.density, format),
             Cell(group.diameter, format)};
  const size_t width = row.size() + answer.measure_names.size();
  AppendMeasures(group, format, row);
  row.resize(width);
  return row;
}

// Pads each cell to its column, and leaves out the columns that have nothing under the heading.
std::vector<std::string> AlignedLines(const std::vector<Row>& rows) {
  std::vector<std::string> lines(rows.size());
  for (size_t column = 0; column < rows.front().size(); ++column) {
    size_t width = 0;
    bool has_values = rows.size() == 1;
    for (const Row& row : rows) {
      width = std::max(width, CharacterCount(Printable(row[column])));
      has_values |= &row != &rows.front() && !row[column].empty();
    }
    for (size_t i = 0; has_values && i < rows.size(); ++i) {
      const std::string cell = Printable(rows[i][column]);
      lines[i].append(cell).append(width + kColumnGap - CharacterCount(cell), ' ');
    }
  }
  return lines;
}

void WriteMembers(const Group& group, size_t indent, std::ostream& out) {
  const size_t width = std::max(kLineWidth, indent + kLeastMembersWidth);
  size_t column = indent;
  const auto write = [&](const std::string& item) {
    const size_t length = CharacterCount(item);
    if (column > indent) {
      const bool fits = column + length + 3 <= width;
      out << (fits ? ", " : ",\n" + std::string(indent, ' '));
      column = fits ? column + 2 : indent;
    }
    out << item;
    column += length;
  };
  for (const std::string_view name : group.vertices) write(ListItem(name));
  const int64_t left_out = group.vertex_count - std::ssize(group.vertices);
  if (left_out > 0) write(absl::StrCat("... and ", left_out, " more"));
  out << '\n';
}

void WriteEdges(const Group& group, size_t indent, std::ostream& out) {
  for (const Link& edge : group.edges) {
    out << std::string(indent, ' ') << ListItem(edge.source) << " -- " << ListItem(edge.target);
    if (edge.probability) out << "  " << RoundedNumber(*edge.probability);
    out << (edge.physical ? "  (physical)\n" : "\n");
  }
}

void WriteGroups(const Answer& answer, std::ostream& out) {
  std::vector<Row> rows = {{"#", "K", "VERTICES", "EDGES", "DENSITY", "DIAMETER"}};
  for (const std::string& name : answer.measure_names) {
    rows[0].push_back(absl::AsciiStrToUpper(absl::StrReplaceAll(name, {{"_", " "}})));
  }
  for (const Group& group : answer.groups) rows.push_back(Figures(answer, group, RoundedNumber));
  const std::vector<std::string> lines = AlignedLines(rows);

  const bool is_summary = answer.listing == Listing::kSummary;
  out << '\n' << lines[0] << (is_summary ? "ID\n" : "MEMBERS\n");
  for (size_t i = 0; i < answer.groups.size(); ++i) {
    const Group& group = answer.groups[i];
    out << lines[i + 1];
    if (!group.absence.empty()) {
      out << '(' << Printable(group.absence) << ")\n";
    } else if (is_summary) {
      out << Printable(group.id) << '\n';
    } else {
      WriteMembers(group, lines[0].size(), out);
      if (answer.listing == Listing::kEdges) WriteEdges(group, lines[0].size() + kColumnGap, out);
    }
  }
}

void WriteCsvMembers(const Group& group, std::ostream& out) {
  const std::unordered_set queries(group.query_vertices.begin(), group.query_vertices.end());
  Row row = {std::to_string(group.number), LevelCell(group), "", ""};
  AppendMeasures(group, ExactNumber, row);
  for (const std::string_view name : group.vertices) {
    row[2] = name;
    row[3] = queries.contains(name) ? "true" : "false";
    WriteCsvRow(row, out);
  }
}

void WriteCsvEdges(const Group& group, std::ostream& out) {
  for (const Link& edge : group.edges) {
    WriteCsvRow({std::to_string(group.number), LevelCell(group), std::string(edge.source),
                 std::string(edge.target), Cell(edge.probability, ExactNumber),
                 edge.physical ? "physical" : "conceptual"},
                out);
  }
}

Row CsvHeader(const Answer& answer) {
  if (answer.listing == Listing::kEdges) {
    return {"subgraph", "k", "source", "target", "probability", "layer"};
  }
  const bool is_summary = answer.listing == Listing::kSummary;
  Row header = is_summary
                   ? Row{"subgraph", "k", "vertex_count", "edge_count", "density", "diameter"}
                   : Row{"subgraph", "k", "vertex", "query"};
  header.insert(header.end(), answer.measure_names.begin(), answer.measure_names.end());
  if (is_summary) header.emplace_back("id");
  return header;
}

}  // namespace

void WriteAligned(const std::vector<Row>& rows, std::ostream& out) {
  for (const std::string& line : AlignedLines(rows)) {
    out << absl::StripTrailingAsciiWhitespace(line) << '\n';
  }
}

void WriteCsvRow(const Row& row, std::ostream& out) {
  for (const std::string& cell : row) out << (&cell == &row.front() ? "" : ",") << CsvField(cell);
  out << '\n';
}

void WriteTable(const Answer& answer, std::ostream& out) {
  out << Printable(answer.title) << '\n';
  if (!answer.groups.empty()) WriteGroups(answer, out);
  if (!answer.groups.empty() && !answer.notes.empty()) out << '\n';
  for (const std::string& note : answer.notes) out << Printable(note) << '\n';
}

void WriteCsv(const Answer& answer, std::ostream& out) {
  WriteCsvRow(CsvHeader(answer), out);
  for (const Group& group : answer.groups) {
    if (answer.listing == Listing::kVertices) {
      WriteCsvMembers(group, out);
    } else if (answer.listing == Listing::kEdges) {
      WriteCsvEdges(group, out);
    } else {
      Row row = Figures(answer, group, ExactNumber);
      row.emplace_back(group.id);
      WriteCsvRow(row, out);
    }
  }
}

}  // namespace tightknit::cli
