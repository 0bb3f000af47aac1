// The groups of an answer as one graph. Groups may overlap; each vertex and edge appears once.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "client/render/answer.h"

namespace tightknit::cli {

struct MergedGraph {
  struct Vertex {
    std::string_view name;
    // Positions in the answer's `groups`, rising.
    absl::InlinedVector<uint32_t, 2> groups;
    bool is_query = false;
  };
  struct Edge {
    // Positions in `vertices`.
    uint32_t source = 0;
    uint32_t target = 0;
    // The first group that has it.
    uint32_t group = 0;
    bool conceptual = false;
    bool physical = false;
    std::optional<double> probability;
  };

  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  bool is_dual = false;
  bool is_uncertain = false;
};

// Edges with an end that no group lists are left out.
MergedGraph MergeGroups(const std::vector<Group>& groups);

}  // namespace tightknit::cli
