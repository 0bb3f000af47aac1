// Lets a tight loop obey its context without reading the clock at every step.
#pragma once

#include <cstddef>

#include "core/base/context.h"

namespace tightknit {

// One for each thread.
class Pacer {
 public:
  explicit Pacer(const Context& context) : context_(context) {}

  // Counts `steps` of work. Once true it stays true, and the context's Check() says why.
  bool ShouldStop(size_t steps = 1) {
    steps_ += steps;
    if (steps_ < kStepsBetweenChecks) return false;
    if (context_.ShouldStop()) return true;
    steps_ = 0;
    return false;
  }

 private:
  static constexpr size_t kStepsBetweenChecks = size_t{1} << 15;

  const Context& context_;
  size_t steps_ = 0;
};

}  // namespace tightknit
