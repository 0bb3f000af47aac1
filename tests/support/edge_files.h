// Edge lists on disk, for tests and benchmarks.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "core/graph/graph.h"

namespace tightknit {

// The actors graph, from a gzipped file with one film's cast a line: each pair that shares a cast,
// once.
std::vector<Edge> ReadCastPairs(const std::filesystem::path& path);

void WriteEdgeList(std::span<const Edge> edges, const std::filesystem::path& path);

}  // namespace tightknit
