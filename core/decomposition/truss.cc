// Counts each edge's triangles once, then peels level by level: an edge whose support has fallen to
// the level is queued, and peeling it lowers the supports of the other sides of its triangles. A
// long queue is peeled by all threads at once, a short one by one thread without atomics.
#include "core/decomposition/truss.h"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>
#include <vector>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/decomposition/live_lists.h"
#include "core/decomposition/triangle_finder.h"
#include "core/decomposition/triangle_supports.h"

namespace tightknit {
namespace {

// Edges are searched for the next level in blocks of this many.
constexpr size_t kBlock = 16;
constexpr size_t kSmallestSharedBatch = 256;
constexpr size_t kLargestBatch = 1 << 16;

class Peeler {
 public:
  Peeler(const Graph& graph, Buffer<int32_t> supports, LiveLists lists, const Context& context)
      : context_(context),
        supports_(std::move(supports)),
        lists_(std::move(lists)),
        truss_(graph.edge_count(), 2),
        queue_(graph.edge_count()),
        live_blocks_((supports_.size() + kBlock - 1) / kBlock) {
    std::iota(live_blocks_.begin(), live_blocks_.end(), 0);
    for (int i = 0; i < context.threads(); ++i) workers_.emplace_back(graph.vertex_count());
  }

  absl::StatusOr<Buffer<Level>> Run() && {
    while (!live_blocks_.empty()) {
      QueueNextLevel();
      while (head_ < tail_) {
        const size_t end = std::min(tail_, head_ + kLargestBatch);
        if (workers_.size() > 1 && end - head_ >= kSmallestSharedBatch) {
          TK_RETURN_IF_ERROR(PeelTogether(end));
        } else {
          TK_RETURN_IF_ERROR(PeelAlone(std::min(end, head_ + kSmallestSharedBatch)));
        }
      }
      context_.ReportProgress("truss: peeling",
                              static_cast<double>(tail_) / static_cast<double>(queue_.size()));
    }
    return std::move(truss_);
  }

 private:
  struct Worker {
    explicit Worker(VertexId vertex_count) : finder(vertex_count) {}
    TriangleFinder finder;
    std::vector<EdgeId> reached_level;
  };

  void Enqueue(EdgeId edge) {
    queue_[tail_++] = edge;
    truss_[edge] = level_ + 2;
    const auto [lower, higher] = lists_.Ends(edge);
    --lists_[lower].unqueued;
    --lists_[higher].unqueued;
  }

  void QueueNextLevel() {
    level_ = next_level_;
    // Supports less one, unsigned: peeled edges and those in no triangle come out largest.
    constexpr uint32_t kNone = INT32_MAX;
    uint32_t smallest = kNone;
    size_t kept = 0;
    for (const uint32_t block : live_blocks_) {
      const size_t first = size_t{block} * kBlock;
      const size_t last = std::min(first + kBlock, supports_.size());
      uint32_t least = kNone;
      for (size_t edge = first; edge < last; ++edge) {
        least = std::min(least, static_cast<uint32_t>(supports_[edge]) - 1);
      }
      live_blocks_[kept] = block;
      kept += least != kNone ? 1 : 0;
      smallest = std::min(smallest, least);
      if (least + 1 != static_cast<uint32_t>(level_)) continue;
      for (size_t edge = first; edge < last; ++edge) {
        if (supports_[edge] == level_) Enqueue(edge);
      }
    }
    live_blocks_.resize(kept);
    next_level_ = head_ == tail_ && smallest != kNone ? smallest + 1 : level_ + 1;
  }

  // Whether peeling `edge` can lower a support that still matters. If so, tidies both its lists.
  bool Prepare(EdgeId edge) {
    const auto [lower, higher] = lists_.Ends(edge);
    if (supports_[edge] == 0 || (lists_[lower].unqueued | lists_[higher].unqueued) == 0) return false;
    lists_.CompactIfWorthwhile(lists_[lower], supports_.data());
    lists_.CompactIfWorthwhile(lists_[higher], supports_.data());
    return true;
  }

  void Retire(EdgeId edge) {
    supports_[edge] = kPeeled;
    const auto [lower, higher] = lists_.Ends(edge);
    ++lists_[lower].peeled;
    ++lists_[higher].peeled;
  }

  absl::Status PeelAlone(size_t end) {
    int32_t* supports = supports_.data();
    const int32_t above_level = level_ + 1;
    for (; head_ < end; ++head_) {
      const EdgeId edge = queue_[head_];
      if (Prepare(edge)) {
        workers_[0].finder.ForEachTriangle(lists_, lists_.Ends(edge), [&](EdgeId first, EdgeId second) {
          const int32_t first_support = supports[first];
          const int32_t second_support = supports[second];
          const int32_t intact = (first_support | second_support) >= 0 ? 1 : 0;
          supports[first] = first_support - intact;
          supports[second] = second_support - intact;
          if (first_support == above_level && intact != 0) [[unlikely]] Enqueue(first);
          if (second_support == above_level && intact != 0) [[unlikely]] Enqueue(second);
        });
      }
      Retire(edge);
    }
    return context_.Check();
  }

  // Each edge of the batch has a distinct negative mark in place of its support. A triangle is
  // handled from its side with the lowest mark, and not at all if one side is kPeeled.
  absl::Status PeelTogether(size_t end) {
    batch_.clear();
    for (size_t i = head_; i < end; ++i) {
      const EdgeId edge = queue_[i];
      if (!Prepare(edge)) {
        Retire(edge);
        continue;
      }
      supports_[edge] = -1 - static_cast<int32_t>(batch_.size());
      batch_.push_back(edge);
    }
    head_ = end;
    TK_RETURN_IF_ERROR(ParallelFor(context_, batch_.size(), 32, [&](int worker, size_t first, size_t last) {
      for (size_t i = first; i < last; ++i) PeelShared(i, workers_[worker]);
    }));
    for (const EdgeId edge : batch_) Retire(edge);
    for (Worker& worker : workers_) {
      for (const EdgeId edge : worker.reached_level) Enqueue(edge);
      worker.reached_level.clear();
    }
    return absl::OkStatus();
  }

  void PeelShared(size_t place, Worker& worker) {
    const int32_t mark = -1 - static_cast<int32_t>(place);
    const int32_t level = level_;
    int32_t* supports = supports_.data();
    const auto read = [&](EdgeId edge) {
      return std::atomic_ref(supports[edge]).load(std::memory_order_relaxed);
    };
    const auto lower = [&](EdgeId edge, int32_t support) {
      if (support > level &&
          std::atomic_ref(supports[edge]).fetch_sub(1, std::memory_order_relaxed) == level + 1) {
        worker.reached_level.push_back(edge);
      }
    };
    worker.finder.ForEachTriangle(lists_, lists_.Ends(batch_[place]), [&](EdgeId first, EdgeId second) {
      const int32_t first_support = read(first);
      const int32_t second_support = read(second);
      if (std::min(first_support, second_support) < mark) return;
      lower(first, first_support);
      lower(second, second_support);
    });
  }

  const Context& context_;
  // By edge: at least its live triangles, and exactly those until it is queued.
  Buffer<int32_t> supports_;
  LiveLists lists_;
  Buffer<Level> truss_;
  Buffer<EdgeId> queue_;
  size_t head_ = 0;
  size_t tail_ = 0;
  int32_t level_ = 0;
  int32_t next_level_ = 1;
  Buffer<uint32_t> live_blocks_;
  std::vector<EdgeId> batch_;
  std::vector<Worker> workers_;
};

}  // namespace

absl::StatusOr<Buffer<Level>> TrussNumbers(const Graph& graph, Context& context) {
  const size_t bytes = size_t{35} * graph.edge_count() +
                       (16 + size_t{4} * context.threads()) * graph.vertex_count();
  TK_ASSIGN_OR_RETURN(const MemoryLease lease, context.Reserve(bytes, "the truss decomposition"));
  TK_ASSIGN_OR_RETURN(TriangleSupports supports, CountTriangleSupports(graph, context));
  TK_ASSIGN_OR_RETURN(LiveLists lists, LiveLists::Build(graph, supports.counts.data(),
                                                        std::move(supports.edge_of_slot), context));
  return Peeler(graph, std::move(supports.counts), std::move(lists), context).Run();
}

}  // namespace tightknit
