// The server's state in Prometheus's text format.
#pragma once

#include <string>

#include "server/monitor/call_metrics.h"
#include "server/rpc/query.h"

namespace tightknit::server {

std::string MetricsPage(const CallMetrics& calls, const Backend& backend, bool ready);

}  // namespace tightknit::server
