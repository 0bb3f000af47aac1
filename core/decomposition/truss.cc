// Counts each edge's triangles once, then peels level by level: an edge whose support has fallen to
// the level is queued, and peeling it lowers the supports of the other sides of its triangles.
//
// The queue is taken in batches. All threads find a batch's triangles, which only reads the lists,
// while one lowers the supports for the batch before. So no support is shared between threads:
// atomic decrements made two threads slower than one.
#include "core/decomposition/truss.h"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/decomposition/list_prefetch.h"
#include "core/decomposition/live_lists.h"
#include "core/decomposition/triangle_finder.h"
#include "core/decomposition/triangle_supports.h"

namespace tightknit {
namespace {

// Edges are searched for the next level in blocks of this many.
constexpr size_t kBlock = 16;
// A batch ends once it may hold this many triangles, so that they stay in the cache.
constexpr size_t kBatchTriangles = 1 << 15;
// Below this many list entries, waking other threads costs more than it saves.
constexpr size_t kSmallestSharedWork = 1 << 13;
constexpr size_t kTasksPerClaim = 16;
constexpr size_t kPrefetchDistance = 12;

// An edge whose two lists are to be intersected.
struct Task {
  EdgeId edge;
  Edge ends;
  LiveLists::Range shorter;
  LiveLists::Range longer;
  uint32_t first_triangle;
  uint32_t triangle_count;
};

struct Batch {
  Buffer<Task> tasks;
  Buffer<Sides> triangles;
  size_t list_entries = 0;
};

class Peeler {
 public:
  Peeler(const Graph& graph, Buffer<int32_t> supports, LiveLists lists, const Context& context)
      : context_(context),
        lists_(std::move(lists)),
        finders_(context.threads(), TriangleFinder(graph.vertex_count())),
        supports_(std::move(supports)),
        truss_(graph.edge_count(), 2),
        queue_(size_t{graph.edge_count()} + 1),
        live_blocks_((supports_.size() + kBlock - 1) / kBlock) {
    std::iota(live_blocks_.begin(), live_blocks_.end(), 0);
    supports_.resize(live_blocks_.size() * kBlock, kPeeled);
  }

  absl::StatusOr<Buffer<Level>> Run() && {
    Batch found;
    Batch next;
    while (!live_blocks_.empty()) {
      QueueNextLevel();
      while (head_ < tail_ || !found.tasks.empty()) {
        TK_RETURN_IF_ERROR(context_.Check());
        TakeFromQueue(next);
        LocateLists(next);
        FindWhileLowering(next, found);
        std::swap(found, next);
      }
      context_.ReportProgress("truss: peeling",
                              static_cast<double>(tail_) / static_cast<double>(queue_.size()));
    }
    return std::move(truss_);
  }

 private:
  void Enqueue(EdgeId edge) {
    queue_[tail_++] = edge;
    __builtin_prefetch(&lists_.Ends(edge));
  }

  void Retire(EdgeId edge, Edge ends) {
    supports_[edge] = kPeeled;
    ++lists_[ends.source].peeled;
    ++lists_[ends.target].peeled;
  }

  void QueueNextLevel() {
    level_ = next_level_;
    constexpr int32_t kNone = INT32_MAX;
    int32_t smallest = kNone;
    size_t kept = 0;
    for (const uint32_t block : live_blocks_) {
      const EdgeId first = block * kBlock;
      const int32_t* supports = &supports_[first];
      int32_t least = kNone;
      // Kept rolled, so that the compiler vectorises it.
#pragma GCC unroll 1
      for (size_t i = 0; i < kBlock; ++i)
        least = std::min(least, supports[i] > 0 ? supports[i] : kNone);
      live_blocks_[kept] = block;
      kept += least != kNone ? 1 : 0;
      smallest = std::min(smallest, least);
      if (least != level_) continue;
      size_t tail = tail_;
      for (size_t i = 0; i < kBlock; ++i) {
        queue_[tail] = first + i;
        tail += supports[i] == least ? 1 : 0;
      }
      tail_ = tail;
    }
    live_blocks_.resize(kept);
    next_level_ = head_ == tail_ && smallest != kNone ? smallest : level_ + 1;
  }

  // Always inlined, or the compiler drops a function that only prefetches.
  [[gnu::always_inline]] void PrefetchAhead(size_t place) {
    if (place + 2 * kPrefetchDistance >= tail_) return;
    const EdgeId far = queue_[place + 2 * kPrefetchDistance];
    __builtin_prefetch(&lists_.Ends(far));
    __builtin_prefetch(&supports_[far]);
    const Edge near = lists_.Ends(queue_[place + kPrefetchDistance]);
    __builtin_prefetch(&lists_[near.source]);
    __builtin_prefetch(&lists_[near.target]);
  }

  void TakeFromQueue(Batch& batch) {
    for (; counted_ < tail_; ++counted_) {
      PrefetchAhead(counted_);
      const EdgeId edge = queue_[counted_];
      truss_[edge] = level_ + 2;
      --lists_[lists_.Ends(edge).source].unqueued;
      --lists_[lists_.Ends(edge).target].unqueued;
    }
    batch.tasks.clear();
    for (size_t bound = 0; head_ < tail_ && bound < kBatchTriangles; ++head_) {
      PrefetchAhead(head_);
      const EdgeId edge = queue_[head_];
      const Edge ends = lists_.Ends(edge);
      LiveLists::List& lower = lists_[ends.source];
      LiveLists::List& higher = lists_[ends.target];
      // Without a triangle, or with all edges at both ends queued, there is nothing to lower.
      if (supports_[edge] == 0 || (lower.unqueued | higher.unqueued) == 0) {
        Retire(edge, ends);
        continue;
      }
      lists_.CompactIfWorthwhile(lower, supports_.data());
      lists_.CompactIfWorthwhile(higher, supports_.data());
      Task& task = batch.tasks.emplace_back();
      task.edge = edge;
      task.ends = ends;
      bound += std::min(lower.range.size, higher.range.size) + 1;
    }
  }

  // Only now, since taking a later edge may have compacted an earlier one's list.
  void LocateLists(Batch& batch) {
    batch.list_entries = 0;
    uint32_t room = 0;
    for (Task& task : batch.tasks) {
      const LiveLists::Range lower = lists_[task.ends.source].range;
      const LiveLists::Range higher = lists_[task.ends.target].range;
      task.shorter = lower.size <= higher.size ? lower : higher;
      task.longer = lower.size <= higher.size ? higher : lower;
      task.first_triangle = std::exchange(room, room + task.shorter.size + 1);
      batch.list_entries += lower.size + higher.size + 64;
    }
    if (batch.triangles.size() < room) batch.triangles = Buffer<Sides>(2 * size_t{room});
  }

  void FindWhileLowering(Batch& next, const Batch& found) {
    std::atomic<size_t> claimed = 0;
    const int workers = next.list_entries < kSmallestSharedWork ? 1 : context_.threads();
    RunWorkers(workers, [&](int worker) {
      if (worker == 0) LowerSupports(found);
      for (size_t first = 0; (first = claimed.fetch_add(kTasksPerClaim)) < next.tasks.size();) {
        FindTriangles(next, first, finders_[worker]);
      }
    });
  }

  void FindTriangles(Batch& batch, size_t first, TriangleFinder& finder) const {
    const std::span<Task> tasks =
        std::span(batch.tasks).subspan(first, std::min(kTasksPerClaim, batch.tasks.size() - first));
    for (const Task& task : tasks) {
      for (const LiveLists::Range range : {task.shorter, task.longer}) {
        PrefetchList(std::span(lists_.neighbors(range), range.size));
        PrefetchList(std::span(lists_.edges(range), range.size));
      }
    }
    for (Task& task : tasks) {
      task.triangle_count = finder.Intersect(lists_, task.shorter, task.longer,
                                             &batch.triangles[task.first_triangle]);
    }
  }

  void LowerSupports(const Batch& batch) {
    int32_t* supports = supports_.data();
    const int32_t level = level_;
    for (const Task& task : batch.tasks) {
      for (const auto [first, second] :
           std::span(&batch.triangles[task.first_triangle], task.triangle_count)) {
        const int32_t intact = (supports[first] | supports[second]) >= 0 ? 1 : 0;
        // A peeled side leaves the other unchanged, and so never newly at the level.
        const int32_t awaited = level | (intact - 1);
        for (const EdgeId side : {first, second}) {
          supports[side] -= intact;
          if (supports[side] == awaited) Enqueue(side);
        }
      }
      Retire(task.edge, task.ends);
    }
  }

  const Context& context_;
  LiveLists lists_;
  std::vector<TriangleFinder> finders_;
  // By edge: at least its live triangles, and exactly those until it is queued. The alignment keeps
  // what one thread writes off the cache line that all read.
  alignas(64) Buffer<int32_t> supports_;
  Buffer<Level> truss_;
  Buffer<EdgeId> queue_;
  size_t head_ = 0;
  size_t counted_ = 0;
  size_t tail_ = 0;
  int32_t level_ = 0;
  int32_t next_level_ = 1;
  Buffer<uint32_t> live_blocks_;
};

}  // namespace

absl::StatusOr<Buffer<Level>> TrussNumbers(const Graph& graph, Context& context) {
  const size_t bytes =
      size_t{35} * graph.edge_count() + (16 + size_t{4} * context.threads()) * graph.vertex_count();
  TK_ASSIGN_OR_RETURN(const MemoryLease lease, context.Reserve(bytes, "the truss decomposition"));
  TK_ASSIGN_OR_RETURN(TriangleSupports supports, CountTriangleSupports(graph, context));
  TK_ASSIGN_OR_RETURN(LiveLists lists, LiveLists::Build(graph, supports.counts.data(),
                                                        std::move(supports.edge_of_slot), context));
  return Peeler(graph, std::move(supports.counts), std::move(lists), context).Run();
}

}  // namespace tightknit
