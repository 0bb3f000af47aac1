// One function for each subcommand. Each writes its own output.
#pragma once

#include "client/cli/arguments.h"

namespace tightknit::cli {

// community_commands.cc
absl::Status RunCommunity(const Arguments& args, const Client& client);
absl::Status RunBatch(const Arguments& args, const Client& client);
absl::Status RunCommunities(const Arguments& args, const Client& client);
absl::Status RunSubgraph(const Arguments& args, const Client& client);

// search_commands.cc
absl::Status RunTrusses(const Arguments& args, const Client& client);
absl::Status RunMct(const Arguments& args, const Client& client);
absl::Status RunCores(const Arguments& args, const Client& client);
absl::Status RunTop(const Arguments& args, const Client& client);
absl::Status RunDensest(const Arguments& args, const Client& client);

// server_commands.cc
absl::Status RunGraphs(const Arguments& args, const Client& client);
absl::Status RunLoad(const Arguments& args, const Client& client);
absl::Status RunDrop(const Arguments& args, const Client& client);
absl::Status RunHealth(const Arguments& args, const Client& client);

}  // namespace tightknit::cli
