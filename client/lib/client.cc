#include "tightknit/client.h"

#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <mutex>
#include <set>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tightknit/v1/admin.grpc.pb.h"
#include "tightknit/v1/query.grpc.pb.h"

namespace tightknit {
namespace {

// gRPC refuses a call with more than 8 KiB of headers.
constexpr size_t kMaxHeaderBytes = 4096;

// Header values must be printable ASCII, and a graph's name need not be.
std::string PercentEncode(const std::string& text) {
  std::string encoded;
  for (const char c : text) {
    if (absl::ascii_isalnum(c) || absl::StrContains("-._~", c)) {
      encoded += c;
    } else {
      absl::StrAppendFormat(&encoded, "%%%02X", static_cast<unsigned char>(c));
    }
  }
  return encoded;
}

absl::Status ReadPem(const std::string& path, std::string& pem) {
  if (path.empty()) return absl::OkStatus();
  std::ifstream file(path);
  if (!file) {
    return absl::InvalidArgumentError(absl::StrCat("cannot read ", path, ": ", strerror(errno)));
  }
  std::ostringstream content;
  content << file.rdbuf();
  pem = content.str();
  if (absl::StrContains(pem, "-----BEGIN ")) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(path, " holds no certificate or key in PEM form"));
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Credentials(
    const ClientOptions& options) {
  if (options.tls_cert_file.empty() != options.tls_key_file.empty()) {
    return absl::InvalidArgumentError("mutual TLS needs both a certificate and its key");
  }
  if (!options.tls && options.tls_ca_file.empty() && options.tls_cert_file.empty() &&
      options.tls_server_name.empty()) {
    return grpc::InsecureChannelCredentials();
  }
  grpc::SslCredentialsOptions tls;
  absl::Status status = ReadPem(options.tls_ca_file, tls.pem_root_certs);
  status.Update(ReadPem(options.tls_cert_file, tls.pem_cert_chain));
  status.Update(ReadPem(options.tls_key_file, tls.pem_private_key));
  if (!status.ok()) return status;
  return grpc::SslCredentials(tls);
}

grpc::ChannelArguments ChannelArguments(const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  // gRPC's own back-off grows to two minutes, long after a restarted server is back.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  if (options.round_robin) arguments.SetLoadBalancingPolicyName("round_robin");
  if (!options.tls_server_name.empty()) arguments.SetSslTargetNameOverride(options.tls_server_name);
  // gRPC would send even a call to this machine through $http_proxy.
  for (const char* loopback : {"127.", "localhost:", "[::1]"}) {
    if (absl::StartsWith(options.server, loopback)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  }
  return arguments;
}

}  // namespace

struct Client::Connection {
  Connection(ClientOptions settings, std::shared_ptr<grpc::Channel> opened)
      : options(std::move(settings)), channel(std::move(opened)), query(channel), admin(channel) {}

  bool IsOpen() const { return channel->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_READY; }

  const ClientOptions options;
  const std::shared_ptr<grpc::Channel> channel;
  v1::QueryService::Stub query;
  v1::AdminService::Stub admin;

  std::mutex mutex;
  std::set<grpc::ClientContext*> in_flight;
  bool cancelled = false;
};

// One call's headers and deadline. While it lives, Cancel() can reach it.
class Client::Call {
 public:
  Call(Connection& connection, const std::string& graph) : connection_(connection) {
    const ClientOptions& options = connection.options;
    if (options.timeout) context_.set_deadline(std::chrono::system_clock::now() + *options.timeout);
    if (!options.token.empty()) context_.AddMetadata("authorization", "Bearer " + options.token);
    if (const std::string name = PercentEncode(graph);
        !name.empty() && name.size() <= kMaxHeaderBytes) {
      context_.AddMetadata("x-tightknit-graph", name);
    }
    const std::lock_guard lock(connection.mutex);
    connection.in_flight.insert(&context_);
    if (connection.cancelled) context_.TryCancel();
  }

  ~Call() {
    const std::lock_guard lock(connection_.mutex);
    connection_.in_flight.erase(&context_);
  }

  grpc::ClientContext* context() { return &context_; }

  absl::Status Outcome(const grpc::Status& status) const {
    if (status.error_code() == grpc::UNAVAILABLE && !connection_.IsOpen()) {
      return absl::UnavailableError(absl::StrCat(
          "cannot reach a server at ", connection_.options.server, ": ", status.error_message()));
    }
    return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
  }

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Unary(Stub& stub,
                                 grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                              Response*),
                                 const Request& request) {
    Response response;
    const grpc::Status status = (stub.*method)(&context_, request, &response);
    if (!status.ok()) return Outcome(status);
    return response;
  }

  template <typename Method, typename Request>
  auto Query(Method method, const Request& request) {
    return Unary(connection_.query, method, request);
  }

 private:
  Connection& connection_;
  grpc::ClientContext context_;
};

using QueryStub = v1::QueryService::Stub;

absl::StatusOr<Client> Client::Create(const ClientOptions& options) {
  if (options.server.empty()) return absl::InvalidArgumentError("give the server as HOST:PORT");
  if (options.token.size() > kMaxHeaderBytes ||
      !std::all_of(options.token.begin(), options.token.end(), absl::ascii_isprint)) {
    return absl::InvalidArgumentError(
        absl::StrCat("a token must be at most ", kMaxHeaderBytes, " printable ASCII characters"));
  }
  const auto credentials = Credentials(options);
  if (!credentials.ok()) return credentials.status();
  return Client(std::make_shared<Connection>(
      options, grpc::CreateCustomChannel(options.server, *credentials, ChannelArguments(options))));
}

absl::StatusOr<v1::ListGraphsResponse> Client::ListGraphs() const {
  return Call(*connection_, "").Query(&QueryStub::ListGraphs, v1::ListGraphsRequest());
}

absl::StatusOr<v1::GetGraphResponse> Client::GetGraph(const v1::GetGraphRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::GetGraph, request);
}

absl::StatusOr<v1::FindCommunityResponse> Client::FindCommunity(
    const v1::FindCommunityRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::FindCommunity, request);
}

absl::StatusOr<v1::BatchFindCommunityResponse> Client::BatchFindCommunity(
    const v1::BatchFindCommunityRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::BatchFindCommunity, request);
}

absl::StatusOr<v1::FindCommunitiesResponse> Client::FindCommunities(
    const v1::FindCommunitiesRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::FindCommunities, request);
}

absl::StatusOr<v1::FindTopDenseSubgraphsResponse> Client::FindTopDenseSubgraphs(
    const v1::FindTopDenseSubgraphsRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::FindTopDenseSubgraphs, request);
}

absl::StatusOr<v1::FindCliqueDensestResponse> Client::FindCliqueDensest(
    const v1::FindCliqueDensestRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::FindCliqueDensest, request);
}

absl::StatusOr<v1::ListCommunitiesResponse> Client::ListCommunities(
    const v1::ListCommunitiesRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::ListCommunities, request);
}

absl::StatusOr<v1::FindConnectedTrussesResponse> Client::FindConnectedTrusses(
    const v1::FindConnectedTrussesRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::FindConnectedTrusses, request);
}

absl::StatusOr<v1::FindMaxConnectedTrussesResponse> Client::FindMaxConnectedTrusses(
    const v1::FindMaxConnectedTrussesRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::FindMaxConnectedTrusses, request);
}

absl::StatusOr<v1::FindConnectedCoresResponse> Client::FindConnectedCores(
    const v1::FindConnectedCoresRequest& request) const {
  return Call(*connection_, request.graph()).Query(&QueryStub::FindConnectedCores, request);
}

absl::Status Client::StreamSubgraph(
    const v1::StreamSubgraphRequest& request,
    const std::function<void(v1::StreamSubgraphResponse&)>& on_chunk) const {
  Call call(*connection_, request.graph());
  const auto reader = connection_->query.StreamSubgraph(call.context(), request);
  for (v1::StreamSubgraphResponse chunk; reader->Read(&chunk);) on_chunk(chunk);
  return call.Outcome(reader->Finish());
}

absl::StatusOr<v1::LoadGraphResponse> Client::LoadGraph(
    const v1::LoadGraphRequest& request,
    const std::function<void(const v1::LoadProgress&)>& on_progress) const {
  Call call(*connection_, request.config().name());
  const auto reader = connection_->admin.LoadGraph(call.context(), request);
  v1::LoadGraphResponse last;
  for (v1::LoadGraphResponse message; reader->Read(&message); last.Swap(&message)) {
    if (on_progress && message.has_progress()) on_progress(message.progress());
  }
  if (const grpc::Status status = reader->Finish(); !status.ok()) return call.Outcome(status);
  return last;
}

absl::StatusOr<v1::DropGraphResponse> Client::DropGraph(const v1::DropGraphRequest& request) const {
  return Call(*connection_, request.graph())
      .Unary(connection_->admin, &v1::AdminService::Stub::DropGraph, request);
}

absl::StatusOr<bool> Client::IsServing(const std::string& graph) const {
  // On the wire these wrappers equal the health messages. Linking the real ones would clash with an
  // application that has its own copy.
  using Request = google::protobuf::StringValue;
  using Response = google::protobuf::Int32Value;
  constexpr int kServing = 1;

  grpc::CompletionQueue queue;
  Call call(*connection_, graph);
  const auto reader =
      grpc::TemplatedGenericStub<Request, Response>(connection_->channel)
          .PrepareUnaryCall(call.context(), "/grpc.health.v1.Health/Check", Request(), &queue);
  Response response;
  grpc::Status status;
  reader->StartCall();
  reader->Finish(&response, &status, &response);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);
  if (!status.ok()) return call.Outcome(status);
  return response.value() == kServing;
}

bool Client::IsConnected() const { return connection_->IsOpen(); }

bool Client::WaitForConnection(std::chrono::milliseconds timeout) const {
  return connection_->channel->WaitForConnected(std::chrono::system_clock::now() + timeout);
}

void Client::Cancel() const {
  const std::lock_guard lock(connection_->mutex);
  connection_->cancelled = true;
  for (grpc::ClientContext* context : connection_->in_flight) context->TryCancel();
}

}  // namespace tightknit
