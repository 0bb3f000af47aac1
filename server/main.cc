// tightknit-server.
#include <google/protobuf/stubs/logging.h>
#include <oneapi/tbb/global_control.h>

#include <csignal>
#include <cstdlib>

#include "server/config/command_line.h"
#include "server/config/settings.h"
#include "server/offline.h"
#include "server/server.h"
#include "server/system/log.h"

int main(int argc, char** argv) {
  namespace server = tightknit::server;
  // A closed pipe or a file size limit is an error to report, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Protobuf would log every request that it cannot parse.
  google::protobuf::SetLogHandler([](auto, const char*, int, const std::string& message) {
    server::Log(server::LogLevel::kDebug, message);
  });

  const auto parsed = server::ParseCommandLine(argc, argv);
  if (const int* exit_status = std::get_if<int>(&parsed)) return *exit_status;
  const auto& flags = std::get<server::CommandLine>(parsed);
  server::ConfigureLog(flags.overrides.log_format() == "json", server::LogLevel::kInfo);
  const auto settings = server::ResolveSettings(flags);
  if (!settings.ok()) {
    server::LogError("%s", settings.status().message());
    return EXIT_FAILURE;
  }
  // The report of --check says all that the log would.
  const bool quiet = flags.check && settings->log_level != server::LogLevel::kDebug;
  server::ConfigureLog(settings->config.log_format() == "json",
                       quiet ? server::LogLevel::kError : settings->log_level);
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism,
                                    settings->config.threads());
  if (flags.check) return server::CheckGraphs(*settings);
  if (flags.build_only) return server::BuildSnapshots(*settings);
  return server::Serve(flags, *settings);
}
