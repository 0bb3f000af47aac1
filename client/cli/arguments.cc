#include "client/cli/arguments.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdlib>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands.h"
#include "client/render/text.h"

namespace tightknit::cli {
namespace {

constexpr size_t kAny = std::numeric_limits<size_t>::max();
constexpr size_t kMaxEchoedCharacters = 200;
constexpr const char* kFooter =
    R"(Flags may stand before or after the subcommand. Vertices that start with "-" go after "--".
A TIME is in seconds, or has a unit: 500ms, 30s, 5m.

Exit status: 0 an answer, even an empty one; 1 any other failure; 2 bad usage or request;
3 unknown graph or vertex; 4 server unreachable or not ready; 5 not allowed; 6 timed out;
7 past a limit of the server; 8 the graph cannot answer this; 130 interrupted.

Example:
  tightknit community ada ben --graph friends)";

const std::map<std::string, Format>& Formats() {
  static const std::map<std::string, Format> formats = {
      {"table", Format::kTable},     {"json", Format::kJson}, {"csv", Format::kCsv},
      {"graphml", Format::kGraphml}, {"dot", Format::kDot},   {"svg", Format::kSvg}};
  return formats;
}

// Takes TOP_DOWN for top-down, as the API spells it.
CLI::Validator OneOf(std::vector<std::string> choices) {
  return CLI::IsMember(std::move(choices), [](std::string word) {
    std::replace(word.begin(), word.end(), '_', '-');
    return absl::AsciiStrToLower(word);
  });
}

CLI::Validator Positive() {
  return CLI::Range(1, std::numeric_limits<int32_t>::max()).description("");
}

void AddDuration(CLI::App& app, const std::string& names, std::optional<absl::Duration>& target,
                 const std::string& help) {
  const auto parse = [&target, names](const std::string& text) {
    absl::Duration duration;
    if ((!absl::ParseDuration(text, &duration) && !absl::ParseDuration(text + "s", &duration)) ||
        duration <= absl::ZeroDuration()) {
      throw CLI::ValidationError(names, "give a time above zero, such as 30, 500ms or 5m");
    }
    target = std::min(duration, absl::Hours(24 * 365));
  };
  app.add_option_function<std::string>(names, parse, help)->type_name("TIME");
}

// CLI11 reads "[a,b]" as two values. A NUL, which no argument can hold, hides the closing bracket.
void HideBrackets(std::vector<std::string>& words) {
  for (std::string& word : words) {
    if (word.starts_with('[') && word.ends_with(']')) word += '\0';
  }
}

void RevealBrackets(CLI::App& app) {
  for (CLI::Option* option : app.get_options()) {
    option->transform([](const std::string& word) { return word.substr(0, word.find('\0')); });
  }
}

class Parser {
 public:
  Parser() {
    if (const char* server = getenv("TIGHTKNIT_SERVER"); server && *server) args_.server = server;
    if (const char* graph = getenv("TIGHTKNIT_GRAPH")) args_.graph = graph;
    app_.require_subcommand(0, 1);
    app_.fallthrough();
    app_.set_version_flag("--version", "tightknit " TIGHTKNIT_VERSION);
    app_.get_formatter()->column_width(32);
    app_.footer(kFooter);
    AddConnectionFlags();
    AddOutputFlags();
    AddCommunityCommands();
    AddDualCommands();
    AddSearchCommands();
    AddServerCommands();
    RevealBrackets(app_);
    for (const auto& [subcommand, usage] : usages_) RevealBrackets(*subcommand);
  }

  std::variant<Arguments, std::string, absl::Status> Parse(std::vector<std::string> words) {
    // CLI11 loses its place when "--" follows an operand.
    const auto marker = std::find(words.begin(), words.end(), "--");
    const std::vector<std::string> literals(marker + (marker != words.end()), words.end());
    words.erase(marker, words.end());
    HideBrackets(words);
    std::reverse(words.begin(), words.end());
    try {
      app_.parse(words);
    } catch (const CLI::CallForVersion& version) {
      return absl::StrCat(version.what(), "\n");
    } catch (const CLI::Success&) {
      return app_.help();
    } catch (const CLI::ParseError& error) {
      return Misuse(Shortened(error.what(), kMaxEchoedCharacters));
    }
    if (app_.get_subcommands().empty()) return Misuse("name a subcommand");
    args_.operands.insert(args_.operands.end(), literals.begin(), literals.end());
    if (absl::Status status = Settle(usages_.at(app_.get_subcommands()[0])); !status.ok()) {
      return status;
    }
    return args_;
  }

 private:
  struct Usage {
    Command command;
    size_t least_operands = 0;
    size_t most_operands = 0;
    // Formats up to this one, in the order of the enum.
    Format last_format = Format::kSvg;
  };

  absl::Status Misuse(const std::string& problem) const {
    const auto chosen = app_.get_subcommands();
    return absl::InvalidArgumentError(absl::StrCat(
        problem, "; see tightknit ", chosen.empty() ? "" : chosen[0]->get_name() + " ", "--help"));
  }

  absl::Status Settle(const Usage& usage) {
    args_.command = usage.command;
    args_.graph_is_explicit = app_.count("--graph") > 0;
    if (args_.operands.size() < usage.least_operands) return Misuse("an argument is missing");
    if (args_.operands.size() > usage.most_operands) return Misuse("there are too many arguments");
    if (!IsUtf8(absl::StrJoin({absl::StrJoin(args_.operands, " "), args_.graph, args_.physical,
                               absl::StrJoin(args_.reading_options, " ")},
                              " "))) {
      return Misuse("names must be in UTF-8");
    }
    for (const auto& [name, format] : Formats()) {
      const bool is_implied = absl::EndsWithIgnoreCase(args_.output_file, "." + name);
      if (format_.empty() ? is_implied : format_ == name) args_.format = format;
    }
    if (args_.format > usage.last_format) return Misuse("this subcommand has no such format");
    if (args_.summary && args_.format > Format::kCsv) {
      return Misuse("--summary goes with the formats table, json and csv");
    }
    return absl::OkStatus();
  }

  void AddConnectionFlags() {
    app_.option_defaults()->group("Connection")->take_last();
    AddText(app_, "-s,--server", args_.server, "HOST:PORT",
            "Default: $TIGHTKNIT_SERVER, or 127.0.0.1:50051");
    AddText(app_, "-g,--graph", args_.graph, "NAME",
            "Default: $TIGHTKNIT_GRAPH, or the server's only graph");
    app_.add_flag("--wait", args_.wait, "Wait for the server to start and the graph to load");
    AddDuration(app_, "--timeout,--deadline", args_.timeout,
                "The deadline of each call, and of --wait");
    app_.add_flag("--tls", args_.tls, "Use TLS, trusting the system's authorities");
    AddText(app_, "--tls-ca", args_.tls_ca, "FILE", "Use TLS, trusting this authority");
    AddText(app_, "--tls-cert", args_.tls_cert, "FILE", "The client's certificate, for mutual TLS");
    AddText(app_, "--tls-key", args_.tls_key, "FILE", "Its key");
    AddText(app_, "--tls-server-name", args_.tls_server_name, "NAME",
            "The name to expect in the server's certificate");
    AddText(app_, "--token-file,--admin-token-file", args_.token_file, "FILE",
            "Send the first token in FILE. Default: send $TIGHTKNIT_TOKEN");
  }

  void AddOutputFlags() {
    app_.option_defaults()->group("Output");
    AddChoice(app_, "--format", format_, {"table", "json", "csv", "graphml", "dot", "svg"},
              "Default: by the extension of --output, or table");
    AddText(app_, "-o,--output", args_.output_file, "FILE", "Default: standard output");
    CLI::Option* most =
        app_.add_option("--max-vertices", args_.max_vertices,
                        "List at most this many members of each subgraph, nearest first")
            ->check(Positive());
    CLI::Option* all =
        app_.add_flag("--all", args_.all, "List every member, in a table or picture too")
            ->excludes(most);
    CLI::Option* edges = app_.add_flag("--edges,--include-edges", args_.edges, "List the edges");
    app_.add_flag("--summary,--summary-only", args_.summary, "List only counts and ids")
        ->excludes(most, all, edges);
    app_.add_flag("--diameter,--include-diameter", args_.diameter, "Compute each diameter");
    app_.option_defaults()->group("Options");
  }

  void AddCommunityCommands() {
    CLI::App& one = Add("community", {RunCommunity, 0, kAny},
                        "The tightest community that holds all the given vertices",
                        "community ada ben --graph friends");
    AddVertices(one, "The query vertices");
    AddModel(one);

    CLI::App& batch = Add("batch", {RunBatch, 0, 1}, "The community of each line of a file",
                          "batch queries.txt --graph friends --format csv");
    AddOperands(batch, "FILE", "One query set a line. Default: standard input");
    AddFile(batch, "The same as FILE");
    AddModel(batch);

    CLI::App& many = Add("communities", {RunCommunities, 0, kAny},
                         "The communities at a level: all, or those of the given vertices",
                         "communities --min-k 3 ada pia zoe --graph friends");
    many.add_option("-k,--min-k", args_.k, "The level; at least 1")->required();
    AddVertices(many, "Keep the communities that hold any of these");
    AddModel(many);
    AddLimit(many);
  }

  void AddDualCommands() {
    CLI::App& trusses =
        Add("trusses", {RunTrusses, 0, kAny}, "The k-connected trusses of a dual network",
            "trusses -k 4 --graph lab");
    trusses.add_option("-k,--k", args_.k, "At least 3")->required();
    AddVertices(trusses, "Keep the trusses that hold all of these");
    AddLimit(trusses);

    CLI::App& mct = Add("mct", {RunMct}, "The connected trusses of the highest k",
                        "mct --graph lab --diameter");
    AddChoice(mct, "--strategy", args_.strategy, {"bottom-up", "top-down", "binary-search"},
              "Default: the index if it is built, else binary-search");
    AddLimit(mct);

    CLI::App& cores = Add("cores", {RunCores}, "The k-connected cores of a dual network",
                          "cores -k 3 --graph lab");
    cores.add_option("-k,--k", args_.k, "Default: the highest that has any");
    AddLimit(cores);
  }

  void AddSearchCommands() {
    const std::string time_limit_help = "Take the best answer found in this time";
    CLI::App& top = Add("top", {RunTop}, "The connected sets of the highest expected density",
                        "top --count 3 --min-size 4 --disjoint --graph proteins");
    top.add_option("-n,--count", args_.count, "How many sets. Default: 10");
    top.add_option("--min-size", args_.min_size, "The fewest vertices in a set. Default: 3");
    top.add_option("--max-size", args_.max_size, "The most. Default: no limit");
    top.add_flag("--disjoint", args_.disjoint, "Let no two sets share a vertex");
    top.add_option("--beam-width", args_.beam_width,
                   "Approximate the disjoint list by beam search");
    AddDuration(top, "--time-limit", args_.time_limit, time_limit_help);

    CLI::App& densest = Add("densest", {RunDensest}, "The set with the most k-cliques per vertex",
                            "densest -k 3 --graph friends");
    densest.add_option("-k,--k,--clique-size", args_.clique_size, "Default: 2, which counts edges");
    AddChoice(densest, "--method", args_.method,
              {"exact", "approximate", "sample-cliques", "sample-edges"},
              "Default: exact, or approximate if --epsilon is given");
    densest.add_option("--epsilon", args_.epsilon,
                       "How far approximate may fall short. Default: 0.01");
    densest.add_option("--sample-rate", args_.sample_rate,
                       "The share to sample; above 0, at most 1");
    densest.add_option("--seed", args_.seed, "The same seed gives the same sample");
    AddDuration(densest, "--time-limit", args_.time_limit, time_limit_help);

    AddOperands(Add("subgraph", {RunSubgraph, 1, 1}, "The whole of a subgraph, by its id",
                    "subgraph ID --graph friends --format graphml"),
                "ID", "As --summary and --format json show it");
  }

  void AddServerCommands() {
    AddOperands(Add("graphs", {RunGraphs, 0, 1, Format::kCsv},
                    "The server's graphs, or one graph's indexes and load report", "graphs lab"),
                "NAME", "The graph to describe");

    CLI::App& load = Add("load", {RunLoad, 1, 2, Format::kCsv}, "Load or replace a graph",
                         "load roads=roads.csv.gz --option header=yes --token-file admin.token");
    AddOperands(load, "GRAPH",
                "NAME=PATH, or a PATH to name it after; under the server's --data-dir");
    AddText(load, "--physical", args_.physical, "PATH", "The physical layer of a dual network");
    load.add_option("--option", args_.reading_options, "A reading option; repeatable")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false)
        ->take_all();
    load.add_option("--indexes", args_.indexes, "Comma-separated, or none. Default: the server's")
        ->type_name("LIST")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->take_all();

    AddOperands(Add("drop", {RunDrop, 1, 1, Format::kJson}, "Remove a graph",
                    "drop roads --token-file admin.token"),
                "NAME", "The graph");
    Add("health", {RunHealth, 0, 0, Format::kJson}, "Exit with 0 if the server is serving",
        "health --wait --timeout 60");
  }

  CLI::App& Add(const std::string& name, const Usage& usage, const std::string& help,
                const std::string& example) {
    CLI::App* subcommand = app_.add_subcommand(name, help);
    subcommand->footer(
        absl::StrCat("--server, --graph, --format and the other flags of tightknit --help work "
                     "here too.\n\nExample:\n  tightknit ",
                     example));
    usages_.emplace(subcommand, usage);
    return *subcommand;
  }

  static void AddText(CLI::App& app, const std::string& names, std::string& target,
                      const std::string& type, const std::string& help) {
    app.add_option(names, target, help)->type_name(type);
  }

  static void AddChoice(CLI::App& app, const std::string& names, std::string& target,
                        const std::vector<std::string>& choices, const std::string& help) {
    app.add_option(names, target, help)
        ->transform(OneOf(choices).description(""))
        ->type_name(absl::StrJoin(choices, "|"));
  }

  void AddOperands(CLI::App& app, const std::string& name, const std::string& help) {
    app.add_option(name, args_.operands, help)->take_all();
  }

  void AddFile(CLI::App& app, const std::string& help) {
    AddText(app, "-f,--file", args_.vertex_file, "FILE", help);
    AddChoice(app, "--separator", args_.separator, {"tab", "comma", "semicolon", "space", "line"},
              "What parts the names in the file. Default: detected");
  }

  void AddVertices(CLI::App& app, const std::string& help) {
    AddOperands(app, "VERTEX", help);
    AddFile(app, "More vertices, one a line or all on one; - is standard input");
  }

  void AddModel(CLI::App& app) {
    AddChoice(app, "-m,--model", args_.model, {"neighborhood-core", "core", "truss"},
              "Default: neighborhood-core");
  }

  void AddLimit(CLI::App& app) {
    app.add_option("--limit", args_.limit, "Only this many subgraphs, largest first")
        ->check(Positive());
  }

  CLI::App app_{"Asks a Tightknit server for the tightly knit groups in a graph.", "tightknit"};
  std::map<CLI::App*, Usage> usages_;
  Arguments args_;
  std::string format_;
};

}  // namespace

std::variant<Arguments, std::string, absl::Status> ParseArguments(std::vector<std::string> words) {
  return Parser().Parse(std::move(words));
}

}  // namespace tightknit::cli
