// Joins the handlers to their calls: parsing, and what every reply carries.
#include <google/protobuf/arena.h>

#include <array>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "server/rpc/handlers.h"
#include "server/rpc/limits.h"
#include "server/rpc/services.h"

namespace tightknit::server {
namespace {

using google::protobuf::Arena;

// A polling thread parses no larger request.
constexpr size_t kMaxPollingRequestBytes = 2 << 10;

absl::Status Parse(Query& query, google::protobuf::MessageLite& request) {
  const size_t bytes = query.call()->request().size();
  if (bytes > kMaxRequestBytes) {
    return absl::InvalidArgumentError(
        absl::StrFormat("the request has %d bytes, and the limit is %d MiB; split it into several",
                        bytes, kMaxRequestBytes / kMegabyte));
  }
  if (bytes > kMaxPollingRequestBytes) TK_RETURN_IF_ERROR(query.Require(Lane::kLookup));
  return ParseRequest(*query.call(), request);
}

template <typename Request, typename Response>
absl::Status Answer(absl::Status (*handler)(const Request&, Query&, Response&), Query& query) {
  // Enough for the messages of a small look-up.
  alignas(std::max_align_t) std::array<char, 4096> block;
  Arena arena(block.data(), block.size());
  Request& request = *Arena::CreateMessage<Request>(&arena);
  Response& response = *Arena::CreateMessage<Response>(&arena);
  TK_RETURN_IF_ERROR(Parse(query, request));
  TK_RETURN_IF_ERROR(handler(request, query, response));
  if constexpr (requires { response.graph_version(); }) {
    response.set_graph_version(query.version());
    for (const std::string& warning : query.warnings()) response.add_warnings(warning);
  }
  query.call()->Reply(response);
  return absl::OkStatus();
}

template <auto kHandler>
absl::Status Unary(Query& query) {
  return Answer(kHandler, query);
}

absl::Status Stream(Query& query) {
  v1::StreamSubgraphRequest request;
  TK_RETURN_IF_ERROR(Parse(query, request));
  return handlers::StreamSubgraph(request, query);
}

}  // namespace

std::vector<Method> QueryMethods(const Backend& backend) {
  const auto method = [&backend](const char* name, Query::Handler handler) {
    return Method{kQueryService, name, [&backend, handler](const CallPtr& call) {
                    Query::Start(backend, call, handler);
                    return absl::OkStatus();
                  }};
  };
  return {
      method("ListGraphs", Unary<handlers::ListGraphs>),
      method("GetGraph", Unary<handlers::GetGraph>),
      method("FindCommunity", Unary<handlers::FindCommunity>),
      method("BatchFindCommunity", Unary<handlers::BatchFindCommunity>),
      method("FindCommunities", Unary<handlers::FindCommunities>),
      method("ListCommunities", Unary<handlers::ListCommunities>),
      method("FindConnectedTrusses", Unary<handlers::FindConnectedTrusses>),
      method("FindMaxConnectedTrusses", Unary<handlers::FindMaxConnectedTrusses>),
      method("FindConnectedCores", Unary<handlers::FindConnectedCores>),
      method("FindTopDenseSubgraphs", Unary<handlers::FindTopDenseSubgraphs>),
      method("FindCliqueDensest", Unary<handlers::FindCliqueDensest>),
      method("StreamSubgraph", Stream),
  };
}

}  // namespace tightknit::server
