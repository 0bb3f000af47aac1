// The HTTP port: /metrics, /healthz and /readyz.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

struct mg_context;
struct mg_connection;

namespace tightknit::server {

class HttpServer {
 public:
  // Called from the server's own threads.
  struct Pages {
    std::function<std::string()> metrics;
    std::function<bool()> is_ready;
  };

  // `host` is a name, or an address with brackets round one of IPv6.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(const std::string& host, int port,
                                                           Pages pages);

  explicit HttpServer(Pages pages) : pages_(std::move(pages)) {}
  HttpServer(const HttpServer&) = delete;
  ~HttpServer();

  int port() const;

 private:
  static int Handle(mg_connection* connection);

  const Pages pages_;
  mg_context* context_ = nullptr;
};

}  // namespace tightknit::server
