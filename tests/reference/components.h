// Connected components, the slow and plain way.
#pragma once

#include <set>
#include <vector>

#include "core/graph/graph.h"

namespace tightknit::reference {

// The vertex sets of the components that `edges` form, in order of their smallest vertex.
std::vector<std::set<VertexId>> Components(const std::vector<Edge>& edges);

}  // namespace tightknit::reference
