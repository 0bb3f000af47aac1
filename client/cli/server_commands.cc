#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/progress_bar.h"
#include "client/render/graph_info.h"
#include "client/render/text.h"
#include "tightknit/client.h"

namespace tightknit::cli {
namespace {

absl::Status ShowGraph(const Arguments& args, const google::protobuf::Message& reply,
                       const v1::GraphInfo& info) {
  if (args.format == Format::kJson) return WriteJson(args, reply);
  return WriteOutput(args, [&](std::ostream& out) {
    args.format == Format::kCsv ? WriteGraphsCsv({&info}, out) : WriteGraphReport(info, out);
  });
}

absl::Status ListGraphs(const Arguments& args, const Client& client) {
  const auto reply = client.ListGraphs();
  if (!reply.ok()) return reply.status();
  if (args.format == Format::kJson) return WriteJson(args, *reply);
  const GraphList graphs(reply->graphs().pointer_begin(), reply->graphs().pointer_end());
  return WriteOutput(args, [&](std::ostream& out) {
    args.format == Format::kCsv ? WriteGraphsCsv(graphs, out) : WriteGraphsTable(graphs, out);
  });
}

// Also takes --physical NAME=PATH and --option NAME:KEY=VALUE, as the server spells them.
absl::StatusOr<v1::GraphConfig> ConfigOf(const Arguments& args) {
  v1::GraphConfig config;
  const std::string& first = args.operands[0];
  if (args.operands.size() == 2) {
    config.set_name(first);
    config.set_path(args.operands[1]);
  } else if (const size_t equals = first.find('='); equals != std::string::npos) {
    config.set_name(first.substr(0, equals));
    config.set_path(first.substr(equals + 1));
  } else {
    config.set_name(args.graph_is_explicit ? args.graph : "");
    config.set_path(first);
  }
  config.set_physical(std::string(absl::StripPrefix(args.physical, config.name() + "=")));
  config.mutable_indexes()->Add(args.indexes.begin(), args.indexes.end());
  for (const std::string& given : args.reading_options) {
    const std::string option(absl::StripPrefix(given, config.name() + ":"));
    const size_t equals = option.find('=');
    if (equals == std::string::npos) {
      return absl::InvalidArgumentError(
          absl::StrCat("--option ", Shortened(given, 80), " needs the form KEY=VALUE"));
    }
    (*config.mutable_options())[option.substr(0, equals)] = option.substr(equals + 1);
  }
  return config;
}

absl::StatusOr<v1::LoadGraphResponse> LoadWithProgress(const Client& client,
                                                       const v1::GraphConfig& config) {
  v1::LoadGraphRequest request;
  *request.mutable_config() = config;
  ProgressBar bar;
  return client.LoadGraph(request, [&](const v1::LoadProgress& progress) {
    bar.Show(progress.phase(), progress.fraction(), progress.elapsed_seconds());
  });
}

}  // namespace

absl::Status RunGraphs(const Arguments& args, const Client& client) {
  if (args.operands.empty() && !args.graph_is_explicit) return ListGraphs(args, client);
  v1::GetGraphRequest request;
  request.set_graph(args.operands.empty() ? args.graph : args.operands[0]);
  const auto reply = client.GetGraph(request);
  return reply.ok() ? ShowGraph(args, *reply, reply->info()) : reply.status();
}

absl::Status RunLoad(const Arguments& args, const Client& client) {
  const absl::StatusOr<v1::GraphConfig> config = ConfigOf(args);
  if (!config.ok()) return config.status();
  const auto reply = LoadWithProgress(client, *config);
  return reply.ok() ? ShowGraph(args, *reply, reply->info()) : reply.status();
}

absl::Status RunDrop(const Arguments& args, const Client& client) {
  v1::DropGraphRequest request;
  request.set_graph(args.operands[0]);
  const auto reply = client.DropGraph(request);
  if (!reply.ok()) return reply.status();
  if (args.format == Format::kJson) return WriteJson(args, *reply);
  return WriteOutput(
      args, [&](std::ostream& out) { out << "Dropped " << Printable(request.graph()) << '\n'; });
}

absl::Status RunHealth(const Arguments& args, const Client& client) {
  const absl::StatusOr<bool> serving = client.IsServing(args.graph);
  if (!serving.ok()) return serving.status();
  const std::string state = *serving ? "SERVING" : "NOT_SERVING";
  absl::Status status = WriteOutput(args, [&](std::ostream& out) {
    out << (args.format == Format::kJson ? "{\n \"status\": \"" + state + "\"\n}" : state) << '\n';
  });
  if (!*serving) status.Update(absl::UnavailableError("the server is loading or stopping"));
  return status;
}

}  // namespace tightknit::cli
