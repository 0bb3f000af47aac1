#include "core/index/graph_version.h"

#include <xxhash.h>

#include <string_view>

#include "absl/strings/str_format.h"

namespace tightknit {

std::string GraphVersion(const Network& network) {
  uint64_t hash = 0;
  // Each array's hash seeds the next, so the borders between arrays count too.
  const auto add = [&](std::string_view /*name*/, const auto& array) {
    hash = XXH3_64bits_withSeed(array.data(), array.bytes(), hash);
  };
  VertexNames::VisitArrays(network.names, add);
  Graph::VisitArrays(network.graph, add);
  add("probabilities", network.probabilities);
  if (network.physical.has_value()) Graph::VisitArrays(*network.physical, add);
  return absl::StrFormat("%016x", hash);
}

}  // namespace tightknit
