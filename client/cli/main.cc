#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"
#include "client/cli/arguments.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/query_sets.h"
#include "client/cli/wait.h"
#include "tightknit/client.h"

namespace tightknit::cli {
namespace {

// A probe must end even if the server hangs.
constexpr absl::Duration kHealthTimeout = absl::Seconds(5);

int ExitStatus(absl::StatusCode code) {
  using enum absl::StatusCode;
  switch (code) {
    case kOk:
      return 0;
    case kInvalidArgument:
      return 2;
    case kNotFound:
      return 3;
    case kUnavailable:
      return 4;
    case kUnauthenticated:
    case kPermissionDenied:
      return 5;
    case kDeadlineExceeded:
      return 6;
    case kResourceExhausted:
    case kOutOfRange:
      return 7;
    case kFailedPrecondition:
      return 8;
    default:
      return 1;
  }
}

int Report(const absl::Status& status, const std::string& hint = "") {
  if (!status.ok()) Tell(absl::StrCat(status.message()));
  if (!hint.empty()) Tell(hint);
  return ExitStatus(status.code());
}

// The server's messages speak of the API. This adds the flag that helps.
std::string HintFor(const absl::Status& status, const Arguments& args, const Client& client) {
  if (absl::IsUnavailable(status) && !args.wait) {
    return client.IsConnected()
               ? "add --wait to wait for it"
               : "check --server and the --tls flags, or add --wait if the server is starting";
  }
  if (absl::IsUnauthenticated(status)) return "give the token with --token-file FILE";
  if (absl::IsDeadlineExceeded(status) && args.timeout) return "--timeout sets the deadline";
  if (absl::IsInvalidArgument(status) && args.graph.empty() &&
      absl::StrContains(status.message(), "graphs")) {
    return "choose a graph with --graph NAME";
  }
  return "";
}

absl::StatusOr<std::string> ReadToken(const std::string& path) {
  if (path.empty()) {
    const char* token = getenv("TIGHTKNIT_TOKEN");
    return std::string(token ? absl::StripAsciiWhitespace(token) : "");
  }
  const absl::StatusOr<std::string> text = ReadInput(path);
  if (!text.ok()) return text.status();
  for (auto line : absl::StrSplit(absl::StripPrefix(*text, "\xef\xbb\xbf"), '\n')) {
    line = absl::StripAsciiWhitespace(line);
    if (!line.empty() && line[0] != '#') return absl::StrCat(line);
  }
  return absl::InvalidArgumentError(absl::StrCat(path, " holds no token"));
}

absl::StatusOr<Client> Connect(const Arguments& args, const std::string& token) {
  ClientOptions options;
  options.server = args.server;
  if (args.timeout || args.command == RunHealth) {
    options.timeout = absl::ToChronoMilliseconds(args.timeout.value_or(kHealthTimeout));
  }
  options.tls = args.tls;
  options.tls_ca_file = args.tls_ca;
  options.tls_cert_file = args.tls_cert;
  options.tls_key_file = args.tls_key;
  options.tls_server_name = args.tls_server_name;
  options.token = token;
  return Client::Create(options);
}

// Set once a signal has come. From then on, the watching thread decides how the process ends.
std::atomic<bool> interrupted = false;

// Threads inherit the mask, so this must run before gRPC starts its own.
sigset_t BlockInterrupts() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// Cancels the calls in flight on the server, and exits whatever the main thread is blocked in.
void CancelOnInterrupt(const sigset_t& signals, const Client& client) {
  std::thread([signals, client] {
    int signal = 0;
    sigwait(&signals, &signal);
    interrupted = true;
    client.Cancel();
    // Time for the cancellation to leave, and for a progress bar to wipe itself.
    absl::SleepFor(absl::Milliseconds(120));
    // Not std::cerr, which would first flush the output that the main thread may be writing.
    fputs("tightknit: interrupted\n", stderr);
    std::_Exit(128 + signal);
  }).detach();
}

int Run(const Arguments& args) {
  const absl::StatusOr<std::string> token = ReadToken(args.token_file);
  if (!token.ok()) return Report(token.status());
  const sigset_t signals = BlockInterrupts();
  const absl::StatusOr<Client> client = Connect(args, *token);
  if (!client.ok()) return Report(client.status());
  CancelOnInterrupt(signals, *client);
  absl::Status status = args.wait ? WaitUntilReady(args, *client) : absl::OkStatus();
  if (status.ok()) status = args.command(args, *client);
  if (interrupted) absl::SleepFor(absl::InfiniteDuration());
  return Report(status, HintFor(status, args, *client));
}

}  // namespace
}  // namespace tightknit::cli

int main(int argc, char** argv) {
  namespace cli = tightknit::cli;
  // gRPC's own log repeats, less clearly, what the error message says.
  setenv("GRPC_VERBOSITY", "NONE", /*overwrite=*/0);
  std::ios::sync_with_stdio(false);

  const auto parsed = cli::ParseArguments({argv + 1, argv + argc});
  if (const auto* misuse = std::get_if<absl::Status>(&parsed)) return cli::Report(*misuse);
  if (const auto* help = std::get_if<std::string>(&parsed)) {
    std::cout << *help;
    return 0;
  }
  return cli::Run(std::get<cli::Arguments>(parsed));
}
