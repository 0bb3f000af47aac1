#include "tests/reference/components.h"

#include <map>

namespace tightknit::reference {

std::vector<std::set<VertexId>> Components(const std::vector<Edge>& edges) {
  std::map<VertexId, std::vector<VertexId>> neighbors;
  for (const auto& [source, target] : edges) {
    neighbors[source].push_back(target);
    neighbors[target].push_back(source);
  }
  std::vector<std::set<VertexId>> components;
  std::set<VertexId> seen;
  for (const auto& entry : neighbors) {
    if (!seen.insert(entry.first).second) continue;
    std::vector<VertexId> reached = {entry.first};
    for (size_t i = 0; i < reached.size(); ++i) {
      for (const VertexId next : neighbors.at(reached[i])) {
        if (seen.insert(next).second) reached.push_back(next);
      }
    }
    components.emplace_back(reached.begin(), reached.end());
  }
  return components;
}

}  // namespace tightknit::reference
