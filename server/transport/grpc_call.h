// Call, on one of gRPC's completion queues.
#pragma once

#include <grpcpp/completion_queue.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/async_stream.h>
#include <grpcpp/support/byte_buffer.h>

#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "server/monitor/call_metrics.h"
#include "server/transport/call.h"

namespace tightknit::server {

// Keeps itself alive until gRPC has nothing more to report about it. All its events must come from
// one thread.
class GrpcCall final : public Call, public std::enable_shared_from_this<GrpcCall> {
 public:
  using Stream = grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>;

  // Where a call waits for its client, and lives afterwards.
  class Owner {
   public:
    virtual ~Owner() = default;
    // Asks gRPC for the next call of the method; a dialogue has no first request.
    virtual void Listen(grpc::ServerContext& context, grpc::ByteBuffer& request, Stream& stream,
                        void* tag) = 0;
    virtual void OnAccepted(GrpcCall& call) = 0;
    // The last that is heard of a call, whether or not it was accepted.
    virtual void OnReleased(GrpcCall& call) = 0;
  };

  struct Backlog {
    Clock::time_point since;
    size_t bytes;
  };

  static void AwaitClient(Owner& owner, const Method& method, MethodMetrics& metrics);
  // Handles what a completion queue returned.
  static void Deliver(void* tag, bool ok);

  GrpcCall(Owner& owner, const Method& method, MethodMetrics& metrics)
      : owner_(owner), method_(method), metrics_(metrics) {}

  std::string_view request() const override;
  Clock::time_point arrival() const override { return arrival_; }
  Clock::time_point deadline() const override;
  std::string_view authorization() const override;
  void Reply(const Message& message) override;
  void Write(const Message& message, Callback then) override;
  void Read(Callback then) override;
  void Finish(const absl::Status& status) override;
  void OnEnd(Callback callback) override;

  const Method& method() const { return method_; }
  // The message that the client has yet to take, if any.
  std::optional<Backlog> backlog() const;
  void Cancel() { context_.TryCancel(); }

 private:
  struct Tag {
    GrpcCall* call;
    void (GrpcCall::*handle)(bool ok);
  };
  // A message, the final status, or both.
  struct Outgoing {
    grpc::ByteBuffer message = {};
    std::optional<grpc::Status> status = std::nullopt;
    Callback then = nullptr;
  };

  void Send(Outgoing outgoing);
  // Releases the lock before it calls gRPC, so that the polling thread never waits for a
  // low-priority one.
  void StartWrite(Outgoing& outgoing, std::unique_lock<std::mutex>& lock);
  void Run(const Callback& callback);
  void TakeRequest();
  void OnAccepted(bool ok);
  void OnRead(bool ok);
  void OnWritten(bool ok);
  void OnEnded(bool ok);
  void ReleaseIfIdle();

  Owner& owner_;
  const Method& method_;
  MethodMetrics& metrics_;
  std::shared_ptr<GrpcCall> self_;
  grpc::ServerContext context_;
  Stream stream_{&context_};
  grpc::ByteBuffer incoming_;
  grpc::Slice request_;
  Clock::time_point arrival_;
  Tag accepted_tag_{this, &GrpcCall::OnAccepted};
  Tag read_tag_{this, &GrpcCall::OnRead};
  Tag written_tag_{this, &GrpcCall::OnWritten};
  Tag ended_tag_{this, &GrpcCall::OnEnded};

  mutable std::mutex mutex_;
  // gRPC takes one write at a time.
  std::optional<Backlog> writing_;
  std::list<Outgoing> waiting_;
  Callback after_write_;
  Callback after_read_;
  std::vector<Callback> after_end_;
  bool finished_ = false;
  bool ended_ = false;
};

}  // namespace tightknit::server
