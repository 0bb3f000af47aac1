// What every long computation takes: its threads, its limits, and where its progress goes.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace tightknit {

using Clock = std::chrono::steady_clock;

class Context;

// A share of a context's memory budget, given back on destruction. Must not outlive the context.
class MemoryLease {
 public:
  explicit MemoryLease(Context& context) : context_(&context) {}
  MemoryLease(MemoryLease&& other) noexcept
      : context_(other.context_), bytes_(std::exchange(other.bytes_, 0)) {}
  MemoryLease& operator=(MemoryLease&&) = delete;
  ~MemoryLease();

  // Makes the share `bytes` in all. Call it before allocating. On RESOURCE_EXHAUSTED, whose message
  // names `purpose` and the amounts, the share is unchanged.
  absl::Status Resize(size_t bytes, std::string_view purpose);
  size_t bytes() const { return bytes_; }

 private:
  Context* context_;
  size_t bytes_ = 0;
};

// Thread-safe.
class Context {
 public:
  struct Options {
    int threads = 1;
    // Past this the work fails with DEADLINE_EXCEEDED.
    Clock::time_point deadline = Clock::time_point::max();
    // Past this a search returns its best answer so far.
    Clock::time_point time_limit = Clock::time_point::max();
    size_t memory_limit = std::numeric_limits<size_t>::max();
    // May be called from several threads at once.
    std::function<void(std::string_view phase, double fraction)> on_progress = nullptr;
  };

  Context() = default;
  explicit Context(Options options) : options_(std::move(options)) {}

  int threads() const { return options_.threads; }
  const Options& options() const { return options_; }

  void Cancel() { cancelled_.store(true, std::memory_order_relaxed); }

  // Whether the work is cancelled or past its deadline. Reads the clock, so ask every few
  // microseconds at most, and at least every 10 ms.
  bool ShouldStop() const {
    return cancelled_.load(std::memory_order_relaxed) || HasPassed(options_.deadline);
  }
  // The same as CANCELLED, DEADLINE_EXCEEDED or OK.
  absl::Status Check() const;
  bool PastTimeLimit() const { return HasPassed(options_.time_limit); }

  absl::StatusOr<MemoryLease> Reserve(size_t bytes, std::string_view purpose);
  size_t available_memory() const { return options_.memory_limit - reserved_.load(); }

  void ReportProgress(std::string_view phase, double fraction) const {
    if (options_.on_progress) options_.on_progress(phase, fraction);
  }

 private:
  friend class MemoryLease;

  static bool HasPassed(Clock::time_point time) {
    return time != Clock::time_point::max() && Clock::now() >= time;
  }

  Options options_;
  std::atomic<bool> cancelled_ = false;
  std::atomic<size_t> reserved_ = 0;
};

}  // namespace tightknit
