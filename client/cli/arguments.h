// The command line, parsed and checked.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace tightknit {
class Client;
}

namespace tightknit::cli {

struct Arguments;
using Command = absl::Status (*)(const Arguments&, const Client&);

enum class Format { kTable, kJson, kCsv, kGraphml, kDot, kSvg };

struct Arguments {
  Command command = nullptr;
  // What follows the subcommand and is no flag: vertices, a graph, a file or an id.
  std::vector<std::string> operands;
  std::string graph;
  // False if `graph` came from the environment, which must not name the graph that a load replaces.
  bool graph_is_explicit = false;

  std::string server = "127.0.0.1:50051";
  std::optional<absl::Duration> timeout;
  bool wait = false;
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  std::string tls_server_name;
  std::string token_file;

  Format format = Format::kTable;
  std::string output_file;
  std::optional<int32_t> max_vertices;
  bool all = false;
  bool summary = false;
  bool edges = false;
  bool diameter = false;

  // The remaining ones belong to subcommands. Enum values are in lower case, with hyphens.
  std::string vertex_file;
  std::string separator;
  std::optional<int32_t> limit;
  int32_t k = 0;
  std::string model;
  std::string strategy;

  int32_t count = 10;
  int32_t min_size = 3;
  int32_t max_size = 0;
  bool disjoint = false;
  int32_t beam_width = 0;
  std::optional<absl::Duration> time_limit;

  int32_t clique_size = 2;
  std::string method;
  std::optional<double> epsilon;
  std::optional<double> sample_rate;
  uint64_t seed = 0;

  std::string physical;
  std::vector<std::string> reading_options;
  std::vector<std::string> indexes;
};

// The arguments; or the text that --help or --version asks for; or what is wrong.
std::variant<Arguments, std::string, absl::Status> ParseArguments(std::vector<std::string> words);

}  // namespace tightknit::cli
