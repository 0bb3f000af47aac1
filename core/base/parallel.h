// Parallel loops on oneTBB's threads.
#pragma once

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/context.h"

namespace tightknit {

// Calls `body(worker)` once for each worker in [0, workers), and returns when all have. The calls
// may run one after another, so none may wait for one that has not started.
void RunWorkers(int workers, absl::FunctionRef<void(int worker)> body);

// Covers [0, count) with calls `body(worker, begin, end)` of at most `grain` items, handed out in
// rising order. `worker` is below context.threads(), and no two calls at one time share it, so it
// can index scratch space. Between calls the loop checks the context; if it stops early it returns
// why.
absl::Status ParallelFor(const Context& context, size_t count, size_t grain,
                         absl::FunctionRef<void(int worker, size_t begin, size_t end)> body);

}  // namespace tightknit
