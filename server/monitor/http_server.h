// The HTTP port: /metrics, /healthz and /readyz.
#pragma once

#include <functional>
#include <memory>
#include <string>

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

  explicit HttpServer(Pages pages);
  HttpServer(const HttpServer&) = delete;
  // Stops calling the pages at once. The port closes within two seconds.
  ~HttpServer();

  int port() const;

 private:
  struct Shared;

  static int Handle(mg_connection* connection);

  std::unique_ptr<Shared> shared_;
  mg_context* context_ = nullptr;
};

}  // namespace tightknit::server
