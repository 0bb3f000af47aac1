// The actors graph, which is published as a list of film casts.
#pragma once

#include <filesystem>
#include <vector>

#include "core/graph/graph.h"

namespace tightknit {

// From a gzipped file with one cast of numbers a line: each pair that shares a cast, once, and a
// loop for each actor who has no such pair.
std::vector<Edge> ReadCastPairs(const std::filesystem::path& path);

}  // namespace tightknit
