// The made-up sample graphs, which the build copies into the program.
#pragma once

#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/catalog/graph_spec.h"

namespace tightknit::server {

// The contents of deploy/samples.
extern const std::string_view kFriendsText;
extern const std::string_view kLabConceptualText;
extern const std::string_view kLabPhysicalText;
extern const std::string_view kProteinsText;

// Their paths name files in memory, so they are read like any other graph, and need no disk.
absl::StatusOr<std::vector<GraphSpec>> SampleSpecs(IndexSet indexes);

}  // namespace tightknit::server
