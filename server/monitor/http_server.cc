#include "server/monitor/http_server.h"

#include <civetweb.h>

#include <array>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string_view>
#include <thread>
#include <utility>

#include "absl/strings/str_format.h"
#include "server/executor/executor.h"

namespace tightknit::server {
namespace {

struct Response {
  int code;
  std::string body;
  std::string_view type = "text/plain; charset=utf-8";
};

Response Respond(const HttpServer::Pages& pages, std::string_view method, std::string_view path) {
  if (method != "GET" && method != "HEAD") return {405, "use GET\n"};
  if (path == "/healthz") return {200, "ok\n"};
  if (path == "/readyz")
    return pages.is_ready() ? Response{200, "ready\n"} : Response{503, "not ready\n"};
  if (path == "/metrics") return {200, pages.metrics(), "text/plain; version=0.0.4; charset=utf-8"};
  return {404, "the pages here are /metrics, /healthz and /readyz\n"};
}

}  // namespace

struct HttpServer::Shared {
  std::shared_mutex mutex;
  std::optional<Pages> pages;
};

HttpServer::HttpServer(Pages pages) : shared_(std::make_unique<Shared>()) {
  shared_->pages = std::move(pages);
}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(const std::string& host, int port,
                                                              Pages pages) {
  auto server = std::make_unique<HttpServer>(std::move(pages));
  // Like gRPC, take [::] to mean IPv4 too.
  const std::string address = absl::StrFormat("%s:%d", host, port);
  const std::string ports = host == "[::]" ? absl::StrFormat("+%d", port) : address;
  std::array<const char*, 7> options = {"listening_ports",    ports.c_str(), "num_threads", "8",
                                        "request_timeout_ms", "2000",        nullptr};
  mg_callbacks callbacks = {};
  callbacks.begin_request = Handle;
  server->context_ = mg_start(&callbacks, server->shared_.get(), options.data());
  if (server->context_ == nullptr) {
    return absl::UnavailableError(
        "cannot listen for HTTP on " + address +
        ": the port is already in use or not allowed, or the address is not this machine's; "
        "stop the other program or choose another --http");
  }
  return server;
}

HttpServer::~HttpServer() {
  if (context_ == nullptr) return;
  {
    const std::lock_guard lock(shared_->mutex);
    shared_->pages.reset();
  }
  // CivetWeb takes up to two seconds to notice, which should not delay the process's exit.
  std::thread([context = context_, shared = std::move(shared_)] { mg_stop(context); }).detach();
}

int HttpServer::port() const {
  mg_server_port bound = {};
  mg_get_server_ports(context_, 1, &bound);
  return bound.port;
}

int HttpServer::Handle(mg_connection* connection) {
  const mg_request_info& request = *mg_get_request_info(connection);
  const std::string_view method = request.request_method;
  Response response{503, "unavailable\n"};
  CatchExceptions([&] {
    Shared& shared = *static_cast<Shared*>(request.user_data);
    const std::shared_lock lock(shared.mutex);
    if (shared.pages && request.local_uri != nullptr) {
      response = Respond(*shared.pages, method, request.local_uri);
    }
    return absl::OkStatus();
  }).IgnoreError();
  const std::string text = absl::StrFormat(
      "HTTP/1.1 %d %s\r\nContent-Type: %s\r\nContent-Length: %d\r\nConnection: close\r\n\r\n%s",
      response.code, mg_get_response_code_text(connection, response.code), response.type,
      response.body.size(), method == "HEAD" ? "" : response.body);
  mg_write(connection, text.data(), text.size());
  return response.code;
}

}  // namespace tightknit::server
