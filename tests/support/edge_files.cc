#include "tests/support/edge_files.h"

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <sstream>
#include <string>

#include "absl/strings/str_cat.h"

namespace tightknit {

std::vector<Edge> ReadCastPairs(const std::filesystem::path& path) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  std::vector<Edge> listed;
  VertexId actor_count = 0;
  for (std::string line(1 << 20, '\0'); gzgets(file.get(), line.data(), line.size()) != nullptr;) {
    std::istringstream words(line.substr(0, line.find('\0')));
    std::vector<VertexId> cast;
    for (VertexId actor = 0; words >> actor; cast.push_back(actor)) {
      actor_count = std::max(actor_count, actor + 1);
      for (const VertexId other : cast) listed.push_back({other, actor});
    }
  }
  const Graph graph = Graph::FromEdges(actor_count, listed);
  listed.clear();
  graph.ForEachEdge([&](EdgeId, VertexId lower, VertexId higher) {
    listed.push_back({lower, higher});
  });
  return listed;
}

void WriteEdgeList(std::span<const Edge> edges, const std::filesystem::path& path) {
  std::ofstream file(path);
  file.exceptions(std::ios::failbit | std::ios::badbit);
  std::string line;
  for (const auto& [source, target] : edges) {
    line.clear();
    absl::StrAppend(&line, source, " ", target, "\n");
    file << line;
  }
}

}  // namespace tightknit
