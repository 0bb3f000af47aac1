// The two ways to run without serving. Each goes through all graphs, and returns the exit status.
#pragma once

#include "server/config/settings.h"

namespace tightknit::server {

// --check: prints how each graph's files were understood.
int CheckGraphs(const Settings& settings);

// --build-only: leaves a good snapshot of each graph in the cache.
int BuildSnapshots(const Settings& settings);

}  // namespace tightknit::server
