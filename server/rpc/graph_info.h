// The catalog's view of a graph, as messages.
#pragma once

#include "server/catalog/catalog.h"
#include "tightknit/v1/graph.pb.h"

namespace tightknit::server {

void WriteGraphInfo(const GraphStatus& status, v1::GraphInfo& out);
void WriteProgress(const LoadProgress& progress, v1::LoadProgress& out);

}  // namespace tightknit::server
