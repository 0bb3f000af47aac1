#include "client/render/graphml.h"

#include <unordered_set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/render/merged_graph.h"
#include "client/render/text.h"

namespace tightknit::cli {
namespace {

void WriteKey(std::string_view name, std::string_view owner, std::string_view type,
              std::ostream& out) {
  out << absl::StreamFormat(
      "  <key id=\"%1$s\" for=\"%2$s\" attr.name=\"%1$s\" attr.type=\"%3$s\"/>\n", name, owner,
      type);
}

void WriteData(std::string_view key, const auto& value, std::ostream& out) {
  out << "<data key=\"" << key << "\">" << value << "</data>";
}

const char* Boolean(bool value) { return value ? "true" : "false"; }

// Spelling out a control character can make two names equal. The later one gets underscores.
std::vector<std::string> NodeIds(const MergedGraph& graph) {
  std::vector<std::string> ids;
  std::unordered_set<std::string> spelled_out;
  for (const MergedGraph::Vertex& vertex : graph.vertices) {
    std::string id = XmlText(vertex.name);
    if (id.find('\\') != std::string::npos) {
      while (!spelled_out.insert(id).second) id += '_';
    }
    ids.push_back(std::move(id));
  }
  return ids;
}

void WriteNode(const Answer& answer, const MergedGraph::Vertex& vertex, const std::string& id,
               std::ostream& out) {
  std::vector<int64_t> numbers;
  for (const uint32_t group : vertex.groups) numbers.push_back(answer.groups[group].number);
  out << "    <node id=\"" << id << "\">";
  WriteData("subgraph", numbers.front(), out);
  WriteData("subgraphs", absl::StrJoin(numbers, " "), out);
  WriteData("query", Boolean(vertex.is_query), out);
  out << "</node>\n";
}

}  // namespace

void WriteGraphml(const Answer& answer, std::ostream& out) {
  const MergedGraph graph = MergeGroups(answer.groups);
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
  WriteKey("subgraph", "node", "int", out);
  WriteKey("subgraphs", "node", "string", out);
  WriteKey("query", "node", "boolean", out);
  if (graph.is_uncertain) WriteKey("probability", "edge", "double", out);
  if (graph.is_dual) {
    WriteKey("conceptual", "edge", "boolean", out);
    WriteKey("physical", "edge", "boolean", out);
  }
  out << "  <graph edgedefault=\"undirected\">\n";
  const std::vector<std::string> ids = NodeIds(graph);
  for (size_t i = 0; i < ids.size(); ++i) WriteNode(answer, graph.vertices[i], ids[i], out);
  for (const MergedGraph::Edge& edge : graph.edges) {
    out << "    <edge source=\"" << ids[edge.source] << "\" target=\"" << ids[edge.target] << "\">";
    if (edge.probability) WriteData("probability", ExactNumber(*edge.probability), out);
    if (graph.is_dual) {
      WriteData("conceptual", Boolean(edge.conceptual), out);
      WriteData("physical", Boolean(edge.physical), out);
    }
    out << "</edge>\n";
  }
  out << "  </graph>\n</graphml>\n";
}

}  // namespace tightknit::cli
