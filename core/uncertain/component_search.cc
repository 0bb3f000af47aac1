#include "core/uncertain/component_search.h"

#include <algorithm>
#include <atomic>
#include <functional>
#include <numeric>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/uncertain/growing_set.h"

namespace tightknit::uncertain {
namespace {

// A task fixes the first decisions. No set is complete before they are used up.
constexpr int kSplitDepth = kMaxPlainSize;
// Keeps the recursion shallow and a thread's copy of its component small.
constexpr int kMaxSize = 256;

class ComponentSearch {
 public:
  ComponentSearch(const WeightedGraph& graph, int size, TopList& list, Pacer& pacer)
      : graph_(graph), size_(size), list_(list), pacer_(pacer) {}

  // `vertices` are in rising order.
  void Load(const std::vector<VertexId>& vertices) {
    if (std::exchange(vertices_, &vertices) == &vertices) return;
    arcs_.assign(vertices.size(), {});
    for (size_t local = 0; local < vertices.size(); ++local) {
      for (const Arc arc : graph_.Arcs(vertices[local])) {
        const VertexId target = std::ranges::lower_bound(vertices, arc.target) - vertices.begin();
        arcs_[local].push_back({target, arc.weight});
      }
      std::ranges::sort(arcs_[local], std::greater(), &Arc::weight);
    }
    state_.assign(vertices.size(), kOpen);
  }

  void Run(Task task, uint32_t decisions) {
    task_ = task;
    decisions_ = decisions;
    Search(0, 0);
  }

 private:
  enum State : uint8_t { kOpen, kTaken, kBarred };

  struct Survey {
    // The most that a completion can add; negative if there is none.
    Weight bound = -1;
    Candidate branch = {-1, 0};
  };

  // Looks at the open vertices that the set can reach, or at all of them while it is empty.
  Survey SurveyOpenVertices() {
    const size_t left = size_ - taken_.size();
    seen_.assign(state_.size(), 0);
    queue_.clear();
    const auto reach = [&](VertexId vertex) {
      if (state_[vertex] == kOpen && !std::exchange(seen_[vertex], 1)) queue_.push_back(vertex);
    };
    for (VertexId vertex = 0; taken_.empty() && vertex < state_.size(); ++vertex) reach(vertex);
    for (const VertexId member : taken_) {
      for (const Arc arc : arcs_[member]) reach(arc.target);
    }
    const size_t frontier = queue_.size();

    Survey survey;
    Weight best_score = -1;
    size_t edge_ends = 0;
    scores_.clear();
    for (size_t next = 0; next < queue_.size(); ++next) {
      Weight gain = 0;
      Weight shared = 0;
      size_t open = 0;
      for (const Arc arc : arcs_[queue_[next]]) {
        if (state_[arc.target] == kTaken) {
          gain += arc.weight;
          edge_ends += 2;
        } else if (state_[arc.target] == kOpen) {
          if (++open < left) shared += arc.weight;
          reach(arc.target);
        }
      }
      edge_ends += open;
      // Doubled, as an edge between two new vertices counts half for each.
      scores_.push_back(2 * gain + shared);
      if (next < frontier && scores_.back() > best_score) {
        best_score = scores_.back();
        survey.branch = {gain, queue_[next]};
      }
    }
    pacer_.Spend(state_.size() + edge_ends);
    if (queue_.size() < left) return survey;
    std::ranges::nth_element(scores_, scores_.begin() + left - 1, std::greater());
    survey.bound = std::accumulate(scores_.begin(), scores_.begin() + left, Weight{0}) / 2;
    if (!taken_.empty()) {
      // Each reachable vertex that stays out takes at least one edge with it.
      const Weight edges = edge_ends / 2 - (queue_.size() - left);
      survey.bound = std::min(survey.bound, edges * graph_.max_weight());
    }
    survey.bound -= survey.bound % graph_.unit();
    return survey;
  }

  Weight Needed() {
    if (const uint64_t version = list_.version(); version != version_) {
      version_ = version;
      cutoff_ = list_.cutoff();
    }
    return cutoff_.Needed(size_, task_);
  }

  void Search(Weight weight, int depth) {
    if (std::ssize(taken_) == size_) {
      std::vector<VertexId> vertices;
      vertices.reserve(size_);
      for (const VertexId local : taken_) vertices.push_back((*vertices_)[local]);
      list_.Offer(weight, std::move(vertices), task_);
      return;
    }
    std::vector<VertexId> barred;
    for (; !pacer_.stopped(); ++depth) {
      const auto [bound, next] = SurveyOpenVertices();
      if (bound < 0 || weight + bound < Needed()) break;
      const bool fixed = depth < kSplitDepth;
      if (!fixed || (decisions_ >> (kSplitDepth - 1 - depth) & 1) == 0) {
        state_[next.vertex] = kTaken;
        taken_.push_back(next.vertex);
        Search(weight + next.gain, depth + 1);
        taken_.pop_back();
        state_[next.vertex] = kOpen;
        if (fixed) break;
      }
      state_[next.vertex] = kBarred;
      barred.push_back(next.vertex);
    }
    for (const VertexId vertex : barred) state_[vertex] = kOpen;
  }

  const WeightedGraph& graph_;
  const int size_;
  TopList& list_;
  Pacer& pacer_;

  Task task_ = 0;
  uint32_t decisions_ = 0;
  uint64_t version_ = ~uint64_t{0};
  Cutoff cutoff_;
  // Everything below names a vertex by its place in *vertices_.
  const std::vector<VertexId>* vertices_ = nullptr;
  std::vector<std::vector<Arc>> arcs_;
  std::vector<State> state_;
  std::vector<VertexId> taken_;
  std::vector<uint8_t> seen_;
  std::vector<VertexId> queue_;
  std::vector<Weight> scores_;
};

}  // namespace

bool SuitsComponentSearch(int size, size_t component_size) {
  return size > kMaxPlainSize && size <= kMaxSize && component_size <= size_t{4} * size;
}

absl::Status SearchComponents(const WeightedGraph& graph,
                              const std::vector<std::vector<VertexId>>& components, int size,
                              Task first_task, TopList& list, Context& context) {
  if (components.empty()) return absl::OkStatus();
  const size_t tasks = components.size() << kSplitDepth;
  std::atomic<size_t> next = 0;
  std::vector<absl::Status> statuses(context.threads());
  RunWorkers(context.threads(), [&](int worker) {
    Pacer pacer(context);
    ComponentSearch search(graph, size, list, pacer);
    for (size_t task = next++; task < tasks && !pacer.stopped(); task = next++) {
      search.Load(components[task >> kSplitDepth]);
      search.Run(first_task + task, task % (1 << kSplitDepth));
    }
    statuses[worker] = pacer.status();
  });
  for (const absl::Status& status : statuses) TK_RETURN_IF_ERROR(status);
  return absl::OkStatus();
}

}  // namespace tightknit::uncertain
