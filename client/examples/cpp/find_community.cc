// Prints the whole community of some vertices.
//
//   find_community 127.0.0.1:50051 friends ada ben
#include <tightknit/client.h>
#include <tightknit/whole_results.h>

#include <iostream>

namespace {

int Fail(const absl::Status& status) {
  std::cerr << status << '\n';
  return 1;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 4) return Fail(absl::InvalidArgumentError("give HOST:PORT GRAPH VERTEX..."));

  tightknit::ClientOptions options;
  options.server = argv[1];
  options.timeout = std::chrono::seconds(30);
  const auto client = tightknit::Client::Create(options);
  if (!client.ok()) return Fail(client.status());

  tightknit::v1::FindCommunityRequest request;
  request.set_graph(argv[2]);
  for (int i = 3; i < argc; ++i) request.add_vertices(argv[i]);
  auto reply = client->FindCommunity(request);
  if (!reply.ok()) return Fail(reply.status());
  if (!reply->found()) {
    std::cout << "no community\n";
    return 0;
  }

  // A reply lists 1,000 members unless its view asks for more. This streams the rest.
  tightknit::v1::Subgraph& community = *reply->mutable_community();
  const absl::Status status =
      tightknit::CompleteSubgraph(*client, request.graph(), /*include_edges=*/false, community);
  if (!status.ok()) return Fail(status);

  std::cout << "k = " << community.k() << '\n';
  for (const std::string& name : community.vertices()) std::cout << name << '\n';
}
