#include "client/render/dot.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/render/merged_graph.h"
#include "client/render/text.h"

namespace tightknit::cli {
namespace {

struct Colour {
  const char* fill;
  const char* line;
};

constexpr std::array<Colour, kColourCount> kColours = {{{"#b9d7f2", "#2f74b5"},
                                                        {"#fdd3a6", "#d9730d"},
                                                        {"#bce4b8", "#35913b"},
                                                        {"#f6bcc0", "#c63b45"},
                                                        {"#d9c8ee", "#8058b8"},
                                                        {"#b2e6e2", "#168f88"},
                                                        {"#f3eaa0", "#a39410"},
                                                        {"#dfc7b6", "#8a5a3c"},
                                                        {"#f8c9ea", "#c44ba0"},
                                                        {"#d7dade", "#69717a"}}};
constexpr const char* kInk = "#222222";
constexpr size_t kMaxNoteCharacters = 110;
// With more edges than this, they are drawn thinner and paler so that the names stand out.
constexpr size_t kFewEdges = 120;

const Colour& ColourOf(size_t group) { return kColours[group % kColourCount]; }

// Graphviz expands \N and its kin in HTML-like labels too.
std::string LegendText(std::string_view text) {
  return absl::StrReplaceAll(XmlText(Printable(Shortened(text, kMaxNoteCharacters))),
                             {{"\\", "\\\\"}});
}

std::string Describe(const Answer& answer, const Group& group) {
  std::vector<std::string> facts;
  if (group.k > 0) facts.push_back(absl::StrCat("k = ", group.k));
  facts.push_back(Counted(group.vertex_count, "vertex", "vertices"));
  if (std::ssize(group.vertices) < group.vertex_count) {
    absl::StrAppend(&facts.back(), " (", group.vertices.size(), " shown)");
  }
  if (group.edge_count) facts.push_back(Counted(*group.edge_count, "edge", "edges"));
  if (group.diameter) facts.push_back(absl::StrCat("diameter ", *group.diameter));
  for (size_t i = 0; i < group.measures.size(); ++i) {
    const double* real = std::get_if<double>(&group.measures[i]);
    facts.push_back(absl::StrCat(
        absl::StrReplaceAll(answer.measure_names[i], {{"_", " "}}), " ",
        real ? RoundedNumber(*real) : std::to_string(std::get<uint64_t>(group.measures[i]))));
  }
  return absl::StrJoin(facts, ", ");
}

std::vector<std::string> KeyToMarks(const MergedGraph& graph) {
  std::vector<std::string> key;
  if (std::any_of(graph.vertices.begin(), graph.vertices.end(),
                  [](const auto& vertex) { return vertex.is_query; })) {
    key.emplace_back("Query vertices have a dark ring.");
  }
  if (graph.is_uncertain) key.emplace_back("A wider edge is more likely.");
  if (graph.is_dual) key.emplace_back("Solid edges are conceptual, and dashed ones physical.");
  return key;
}

void WriteLegend(const Answer& answer, const MergedGraph& graph, std::ostream& out) {
  const auto write_line = [&](const std::string& html) {
    out << "    <tr><td colspan=\"2\" align=\"left\">" << html << "</td></tr>\n";
  };
  out << "  label=<<table border=\"0\" cellspacing=\"3\" cellpadding=\"1\">\n"
         "    <tr><td width=\"24\" height=\"10\"></td><td width=\"400\"></td></tr>\n";
  write_line("<b>" + LegendText(answer.title) + "</b>");
  for (size_t i = 0; i < std::min(answer.groups.size(), kColourCount); ++i) {
    const Group& group = answer.groups[i];
    out << absl::StreamFormat(
        "    <tr><td bgcolor=\"%s\">%d</td><td align=\"left\"> %s</td></tr>\n", ColourOf(i).fill,
        group.number, LegendText(group.absence.empty() ? Describe(answer, group) : group.absence));
  }
  for (const std::string& line : KeyToMarks(graph)) write_line(line);
  for (const std::string& note : answer.notes) write_line(LegendText(note));
  out << "  </table>>;\n";
}

// Vertices are numbered, not named: no escaping makes every name a distinct, safe DOT id.
void WriteVertex(size_t position, const MergedGraph::Vertex& vertex, size_t max_label_characters,
                 std::ostream& out) {
  std::vector<const char*> fills;
  for (const uint32_t group : vertex.groups) {
    if (fills.size() < kColourCount) fills.push_back(ColourOf(group).fill);
  }
  out << absl::StreamFormat("  v%d [label=%s, fillcolor=\"%s\", color=\"%s\"%s%s];\n", position,
                            DotString(Shortened(vertex.name, max_label_characters)),
                            absl::StrJoin(fills, ":"),
                            vertex.is_query ? kInk : ColourOf(vertex.groups.front()).line,
                            fills.size() > 1 ? ", style=wedged" : "",
                            vertex.is_query ? ", penwidth=3, fontname=\"Helvetica-Bold\"" : "");
}

void WriteEdge(const MergedGraph::Edge& edge, bool is_crowded, std::ostream& out) {
  const double scale = is_crowded ? 0.5 : 1;
  if (edge.conceptual) {
    const double width = edge.probability ? 0.4 + 4.6 * *edge.probability : 1.4;
    out << absl::StreamFormat("  v%d -- v%d [color=\"%s%s\", penwidth=%.2f];\n", edge.source,
                              edge.target, ColourOf(edge.group).line, is_crowded ? "70" : "b0",
                              width * scale);
  }
  if (edge.physical) {
    out << absl::StreamFormat("  v%d -- v%d [color=\"%s\", penwidth=%.2f, style=dashed];\n",
                              edge.source, edge.target, kInk, 1.6 * scale);
  }
}

}  // namespace

void WriteDot(const Answer& answer, std::ostream& out, size_t max_label_characters) {
  const MergedGraph graph = MergeGroups(answer.groups);
  out << "graph tightknit {\n"
         "  layout=neato; overlap=false; sep=\"+8\"; outputorder=edgesfirst;\n"
         "  pack=24; packmode=array_i4;\n"
         "  bgcolor=white; pad=0.2; fontname=Helvetica; fontsize=12;\n"
         "  node [style=filled, fontname=Helvetica, fontsize=12, width=0.5, height=0.4, "
         "margin=0.03];\n"
         "  edge [len=1.3];\n";
  const bool is_crowded = graph.edges.size() > kFewEdges;
  // Bends edges round the vertices in their way, which is slow for many.
  if (!is_crowded) out << "  splines=true;\n";
  WriteLegend(answer, graph, out);
  for (size_t i = 0; i < graph.vertices.size(); ++i) {
    WriteVertex(i, graph.vertices[i], max_label_characters, out);
  }
  for (const MergedGraph::Edge& edge : graph.edges) WriteEdge(edge, is_crowded, out);
  out << "}\n";
}

}  // namespace tightknit::cli
