// Connected trusses and connected cores, from their definitions.
#pragma once

#include <cstdint>
#include <set>

#include "core/graph/graph.h"

namespace tightknit::reference {

// Each edge has its lower end first.
using EdgeSet = std::set<Edge>;

std::set<VertexId> EndsOf(const EdgeSet& edges);

std::set<EdgeSet> ConnectedTrusses(const Graph& conceptual, const Graph& physical, uint32_t k);

std::set<std::set<VertexId>> ConnectedCores(const Graph& conceptual, const Graph& physical,
                                            uint32_t k);

}  // namespace tightknit::reference
