#include "core/base/parallel.h"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/partitioner.h>

#include <algorithm>
#include <atomic>

namespace tightknit {

void RunWorkers(int workers, absl::FunctionRef<void(int)> body) {
  if (workers == 1) {
    body(0);
  } else {
    tbb::parallel_for(0, workers, body, tbb::simple_partitioner());
  }
}

absl::Status ParallelFor(const Context& context, size_t count, size_t grain,
                         absl::FunctionRef<void(int, size_t, size_t)> body) {
  const size_t chunks = (count + grain - 1) / grain;
  std::atomic<size_t> next_chunk = 0;
  RunWorkers(static_cast<int>(std::min<size_t>(context.threads(), chunks)), [&](int worker) {
    for (size_t chunk = next_chunk++; chunk < chunks && !context.ShouldStop();
         chunk = next_chunk++) {
      body(worker, chunk * grain, std::min(count, (chunk + 1) * grain));
    }
  });
  return context.Check();
}

}  // namespace tightknit
