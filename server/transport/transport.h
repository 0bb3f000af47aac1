// Serves a table of methods on gRPC's completion queues.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "server/monitor/call_metrics.h"
#include "server/transport/call.h"
#include "server/transport/tls_files.h"

namespace tightknit::server {

// For one controlling thread.
class Transport {
 public:
  struct Options {
    std::string address;
    int polling_threads = 1;
    TlsFiles tls;
  };

  // Opens the port. `metrics` must outlive the result.
  static absl::StatusOr<std::unique_ptr<Transport>> Start(const Options& options,
                                                          std::vector<Method> methods,
                                                          CallMetrics& metrics);

  // Call Stop first, and see that no other thread still holds a call.
  virtual ~Transport() = default;

  virtual int port() const = 0;
  // Cancels calls whose clients have stopped reading. Call it a few times a second.
  virtual void CancelStalledCalls() = 0;
  // Waits for the calls in flight, at `deadline` ends them as UNAVAILABLE, and closes the port.
  virtual void Stop(Clock::time_point deadline) = 0;
};

}  // namespace tightknit::server
