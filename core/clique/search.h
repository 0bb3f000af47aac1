// What the steps of one search share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/base/status_macros.h"
#include "core/clique/clique_counter.h"
#include "core/clique/core_graph.h"
#include "core/clique/standing.h"
#include "core/clique/watch.h"

namespace tightknit::clique {

// The cliques whose first vertex, in some order, is `root`.
struct RootCliques {
  VertexId root;
  uint64_t cliques;
  // The root's later neighbours, and how many of the cliques each lies in.
  std::span<const VertexId> members;
  std::span<const uint64_t> counts;
};

class Search {
 public:
  Search(const CoreGraph& graph, CliqueCounter& counter, Standing& standing, Context& context)
      : graph_(graph),
        counter_(counter),
        standing_(standing),
        context_(context),
        workers_(context.threads(), Worker{Watch(context)}) {}

  const CoreGraph& graph() const { return graph_; }
  CliqueCounter& counter() { return counter_; }
  Standing& standing() { return standing_; }
  Context& context() { return context_; }
  int clique_size() const { return standing_.clique_size(); }
  // For the loops that run on the calling thread.
  Watch& watch() { return workers_[0].watch; }

  // Counts at each of `roots` the cliques whose other vertices have a higher `rank`, on all
  // threads. `visit` is not called for a root that has none.
  absl::Status CountAtRoots(std::span<const VertexId> roots, std::span<const uint32_t> rank,
                            absl::FunctionRef<absl::Status(const RootCliques&)> visit);

  // Places in `order`, from 1; 0 for the other vertices.
  Buffer<uint32_t> Ranks(std::span<const VertexId> order) const;

  void Offer(Wide cliques, std::span<const VertexId> vertices);
  // Offers the best tail of `order`, given how many cliques start at each vertex.
  void OfferBestTail(std::span<const VertexId> order, std::span<const uint64_t> cliques_at);

  // Sorts by rising `keys[vertex]`, then id, in steps short enough to stop between.
  template <typename Key>
  absl::Status Sort(Buffer<VertexId>& vertices, const Buffer<Key>& keys) {
    const auto before = [&](VertexId a, VertexId b) {
      return keys[a] != keys[b] ? keys[a] < keys[b] : a < b;
    };
    const auto at = [&](size_t i) { return vertices.begin() + std::min(i, vertices.size()); };
    constexpr size_t kRun = 1 << 14;
    for (size_t i = 0; i < vertices.size(); i += kRun) {
      std::sort(at(i), at(i + kRun), before);
      TK_RETURN_IF_ERROR(watch().Spend(8 * (at(i + kRun) - at(i))));
    }
    for (size_t run = kRun; run < vertices.size(); run *= 2) {
      for (size_t i = 0; i + run < vertices.size(); i += 2 * run) {
        std::inplace_merge(at(i), at(i + run), at(i + 2 * run), before);
        TK_RETURN_IF_ERROR(watch().Spend(2 * run));
      }
    }
    return absl::OkStatus();
  }

 private:
  struct alignas(64) Worker {
    Watch watch;
    Buffer<VertexId> members = {};
    Buffer<uint64_t> counts = {};
  };

  const CoreGraph& graph_;
  CliqueCounter& counter_;
  Standing& standing_;
  Context& context_;
  std::vector<Worker> workers_;
};

}  // namespace tightknit::clique
