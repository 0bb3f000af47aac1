// What the renderers show: any query's answer as a list of groups.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace tightknit::cli {

struct Link {
  std::string_view source;
  std::string_view target;
  std::optional<double> probability;
  bool physical = false;
};

// A figure that only some queries give, such as a clique count.
using Measure = std::variant<uint64_t, double>;

// One subgraph. The views point into the server's reply, which must outlive it.
struct Group {
  // From 1: its rank, or in a batch the number of its query.
  int64_t number = 0;
  // Set, with nothing else, for a query of a batch that has no community.
  std::string absence;

  std::string_view id;
  // 0 if the query has no levels.
  int k = 0;
  int64_t vertex_count = 0;
  // Unknown for a subgraph streamed without its edges.
  std::optional<int64_t> edge_count;
  std::optional<double> density;
  std::optional<int> diameter;
  // One for each of the answer's `measure_names`.
  std::vector<Measure> measures;

  // May be fewer than `vertex_count`.
  std::vector<std::string_view> vertices;
  std::vector<std::string_view> query_vertices;
  std::vector<Link> edges;
};

enum class Listing { kSummary, kVertices, kEdges };

struct Answer {
  // One line that says what was found.
  std::string title;
  // What the reader must know beside the groups, a sentence each.
  std::vector<std::string> notes;
  Listing listing = Listing::kVertices;
  // In snake case.
  std::vector<std::string> measure_names;
  std::vector<Group> groups;
};

}  // namespace tightknit::cli
