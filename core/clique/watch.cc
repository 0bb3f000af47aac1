#include "core/clique/watch.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"

namespace tightknit::clique {

bool Watch::Look() {
  if (!status_.ok()) return true;
  status_ = context_->Check();
  if (status_.ok() && context_->PastTimeLimit() &&
      Clock::now() - grace_ >= context_->options().time_limit) {
    status_ = absl::AbortedError("the time limit was reached");
  }
  if (status_.ok()) steps_ = 0;
  return !status_.ok();
}

absl::Status TryInParallel(const Context& context, size_t count, size_t min_grain,
                           absl::FunctionRef<absl::Status(int, size_t)> body) {
  const size_t grain = std::max(min_grain, std::min<size_t>(count / 512, 256));
  std::atomic<bool> failed = false;
  absl::Status failure;
  TK_RETURN_IF_ERROR(ParallelFor(context, count, grain, [&](int worker, size_t begin, size_t end) {
    for (size_t item = begin; item < end && !failed.load(std::memory_order_relaxed); ++item) {
      absl::Status status = body(worker, item);
      if (!status.ok() && !failed.exchange(true)) failure = std::move(status);
    }
  }));
  return failure;
}

}  // namespace tightknit::clique
