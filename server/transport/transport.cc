#include "server/transport/transport.h"

#include <grpc/grpc.h>
#include <grpc/support/log.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/security/tls_certificate_provider.h>
#include <grpcpp/security/tls_credentials_options.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <future>
#include <thread>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/synchronization/mutex.h"
#include "core/base/status_macros.h"
#include "server/system/log.h"
#include "server/system/resources.h"
#include "server/transport/grpc_call.h"
#include "server/transport/tls_files.h"

namespace tightknit::server {
namespace {

using std::chrono::milliseconds;

// Above the handlers' own limit, so that they can explain most refusals.
constexpr int kMaxReceivedBytes = 8 * kMegabyte;
constexpr auto kLongestStall = std::chrono::minutes(5);
// Past this many unsent bytes, calls that have stalled for a second go too, oldest first.
constexpr size_t kMaxBacklogBytes = 256 * kMegabyte;

// Registers methods by path, with their messages left as bytes.
class RawService : public grpc::Service {
 public:
  explicit RawService(std::vector<Method> methods) : methods_(std::move(methods)) {
    using grpc::internal::RpcMethod;
    for (const Method& method : methods_) {
      paths_.push_back("/" + method.service + "/" + method.name);
      // On the wire, a unary reply is a stream of one message.
      const auto type = method.kind == Method::Kind::kDialogue ? RpcMethod::BIDI_STREAMING
                                                               : RpcMethod::SERVER_STREAMING;
      AddMethod(new grpc::internal::RpcServiceMethod(paths_.back().c_str(), type, nullptr));
      MarkMethodRaw(static_cast<int>(paths_.size() - 1));
    }
  }

  const std::vector<Method>& methods() const { return methods_; }

  using grpc::Service::RequestAsyncBidiStreaming;
  using grpc::Service::RequestAsyncServerStreaming;

 private:
  const std::vector<Method> methods_;
  std::deque<std::string> paths_;
};

// One completion queue, its thread, and the calls that it accepted.
class Poller {
 public:
  explicit Poller(std::unique_ptr<grpc::ServerCompletionQueue> queue) : queue_(std::move(queue)) {}

  ~Poller() { Stop(); }

  // Call it after the server's Shutdown, and before the server is destroyed.
  void Stop() {
    if (std::exchange(stopped_, true)) return;
    // No operation may start on a queue that is shut down.
    while (unreleased_ > 0) std::this_thread::sleep_for(milliseconds(1));
    queue_->Shutdown();
    if (thread_.joinable()) thread_.join();
    Poll();
  }

  void Start(RawService& service, CallMetrics& metrics) {
    for (size_t index = 0; index < service.methods().size(); ++index) {
      const Method& method = service.methods()[index];
      Listener& listener =
          listeners_.emplace_back(*this, service, index, metrics.For(method.service, method.name));
      // gRPC holds back calls that find no listener, so this number limits nothing.
      for (int spare = 0; spare < 8; ++spare) listener.AwaitClient();
    }
    thread_ = std::thread([this] {
      pthread_setname_np(pthread_self(), "poll");
      Poll();
    });
  }

  void AppendCalls(std::vector<std::shared_ptr<GrpcCall>>& calls) {
    const std::lock_guard lock(mutex_);
    for (GrpcCall* call : calls_) calls.push_back(call->shared_from_this());
  }

 private:
  class Listener : public GrpcCall::Owner {
   public:
    Listener(Poller& poller, RawService& service, int index, MethodMetrics& metrics)
        : poller_(poller), service_(service), index_(index), metrics_(metrics) {}

    void AwaitClient() { GrpcCall::AwaitClient(*this, service_.methods()[index_], metrics_); }

    void Listen(grpc::ServerContext& context, grpc::ByteBuffer& request, GrpcCall::Stream& stream,
                void* tag) override {
      ++poller_.unreleased_;
      grpc::ServerCompletionQueue* queue = poller_.queue_.get();
      if (service_.methods()[index_].kind == Method::Kind::kDialogue) {
        service_.RequestAsyncBidiStreaming(index_, &context, &stream, queue, queue, tag);
      } else {
        service_.RequestAsyncServerStreaming(index_, &context, &request, &stream, queue, queue,
                                             tag);
      }
    }

    void OnAccepted(GrpcCall& call) override {
      AwaitClient();
      const std::lock_guard lock(poller_.mutex_);
      poller_.calls_.insert(&call);
    }

    void OnReleased(GrpcCall& call) override {
      const std::lock_guard lock(poller_.mutex_);
      poller_.calls_.erase(&call);
      --poller_.unreleased_;
    }

   private:
    Poller& poller_;
    RawService& service_;
    const int index_;
    MethodMetrics& metrics_;
  };

  void Poll() {
    void* tag = nullptr;
    bool ok = false;
    while (queue_->Next(&tag, &ok)) GrpcCall::Deliver(tag, ok);
  }

  const std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::deque<Listener> listeners_;
  std::atomic<size_t> unreleased_ = 0;
  std::mutex mutex_;
  absl::flat_hash_set<GrpcCall*> calls_;
  std::thread thread_;
  bool stopped_ = false;
};

std::shared_ptr<grpc::ServerCredentials> Credentials(const TlsFiles& tls) {
  if (tls.certificate.empty()) return grpc::InsecureServerCredentials();
  constexpr unsigned kRefreshSeconds = 1;
  grpc::experimental::TlsServerCredentialsOptions options(
      std::make_shared<grpc::experimental::FileWatcherCertificateProvider>(
          tls.key, tls.certificate, tls.client_ca, kRefreshSeconds));
  options.watch_identity_key_cert_pairs();
  if (!tls.client_ca.empty()) {
    options.watch_root_certs();
    options.set_cert_request_type(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  }
  return grpc::experimental::TlsServerCredentials(options);
}

void ForwardGrpcLog(gpr_log_func_args* entry) {
  const std::string_view message = entry->message;
  // A failure to listen is reported again, in plain words.
  const bool matters = entry->severity == GPR_LOG_SEVERITY_ERROR &&
                       message.find("o address added") == std::string_view::npos;
  Log(matters ? LogLevel::kWarning : LogLevel::kDebug, absl::StrFormat("gRPC: %s", message));
}

class GrpcTransport : public Transport {
 public:
  explicit GrpcTransport(std::vector<Method> methods) : service_(std::move(methods)) {}

  absl::Status Open(const Options& options, CallMetrics& metrics) {
    grpc::ServerBuilder builder;
    builder.AddListeningPort(options.address, Credentials(options.tls), &port_);
    builder.RegisterService(&service_);
    builder.SetMaxReceiveMessageSize(kMaxReceivedBytes);
    // Otherwise a second server would share the port in silence.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
    // Replies are never compressed. Compressed requests are still read.
    builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_COMPRESSION, 0);
    // Queries watch their own deadlines, and a client cancels its call at its own.
    builder.AddChannelArgument(GRPC_ARG_ENABLE_DEADLINE_CHECKS, 0);
    // Pings find clients that vanished in mid-call. Clients may send their own.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 120'000);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 180'000);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
    for (int thread = 0; thread < options.polling_threads; ++thread) {
      pollers_.emplace_back(builder.AddCompletionQueue());
    }
    server_ = builder.BuildAndStart();
    if (!server_) {
      return absl::UnavailableError(
          "cannot listen on " + options.address +
          ": the port is already in use or not allowed, or the address is not this machine's; "
          "stop the other program or choose another --listen");
    }
    for (Poller& poller : pollers_) poller.Start(service_, metrics);
    return absl::OkStatus();
  }

  int port() const override { return port_; }

  void CancelStalledCalls() override {
    std::vector<std::pair<GrpcCall::Backlog, std::shared_ptr<GrpcCall>>> stalled;
    size_t bytes = 0;
    for (auto& call : Calls()) {
      if (const auto backlog = call->backlog()) {
        bytes += backlog->bytes;
        stalled.emplace_back(*backlog, std::move(call));
      }
    }
    std::ranges::sort(stalled, {}, [](const auto& entry) { return entry.first.since; });
    for (const auto& [backlog, call] : stalled) {
      const Clock::duration patience =
          bytes > kMaxBacklogBytes ? std::chrono::seconds(1) : kLongestStall;
      if (Clock::now() - backlog.since < patience) break;
      LogWarning("cancelled a %s call whose client stopped reading", call->method().name);
      call->Cancel();
      bytes -= backlog.bytes;
    }
  }

  void Stop(Clock::time_point deadline) override {
    const Clock::time_point start = Clock::now();
    const bool was_busy = !Calls().empty();
    while (HasCallsFromBefore(start) && Clock::now() < deadline) {
      std::this_thread::sleep_for(milliseconds(1));
    }
    for (const auto& call : Calls()) call->Finish(StoppingError());
    // A moment for the last replies to leave.
    if (was_busy) std::this_thread::sleep_for(milliseconds(200));
    // Hanging up shows as UNAVAILABLE. Shutdown alone would end late calls as CANCELLED, which
    // clients do not retry, and would wait for idle clients to leave.
    grpc_server_cancel_all_calls(server_->c_server());
    const auto closed = std::async(std::launch::async, [this] { server_->Shutdown(); });
    while (closed.wait_for(milliseconds(10)) != std::future_status::ready) {
      grpc_server_cancel_all_calls(server_->c_server());
    }
    for (Poller& poller : pollers_) poller.Stop();
  }

 private:
  std::vector<std::shared_ptr<GrpcCall>> Calls() {
    std::vector<std::shared_ptr<GrpcCall>> calls;
    for (Poller& poller : pollers_) poller.AppendCalls(calls);
    return calls;
  }

  bool HasCallsFromBefore(Clock::time_point start) {
    return std::ranges::any_of(Calls(), [&](const auto& call) {
      return call->method().kind == Method::Kind::kRequest && call->arrival() <= start;
    });
  }

  RawService service_;
  std::deque<Poller> pollers_;
  std::unique_ptr<grpc::Server> server_;
  int port_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Transport>> Transport::Start(const Options& options,
                                                            std::vector<Method> methods,
                                                            CallMetrics& metrics) {
  TK_RETURN_IF_ERROR(CheckTlsFiles(options.tls));
  gpr_set_log_function(ForwardGrpcLog);
  // Debian's Abseil tracks the order of every lock that gRPC takes, as in a debug build.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  auto transport = std::make_unique<GrpcTransport>(std::move(methods));
  TK_RETURN_IF_ERROR(transport->Open(options, metrics));
  return transport;
}

}  // namespace tightknit::server
