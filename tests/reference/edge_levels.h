// The three community models' edge levels, straight from their definitions. All are by edge id.
#pragma once

#include <vector>

#include "core/graph/graph.h"

namespace tightknit::reference {

std::vector<Level> EdgeDensities(const Graph& graph);
std::vector<Level> EdgeCoreNumbers(const Graph& graph);
std::vector<Level> TrussNumbers(const Graph& graph);

}  // namespace tightknit::reference
